#ifndef itkFastMarchingLBRVesselEnums_h
#define itkFastMarchingLBRVesselEnums_h

#include <cstdint>
#include <ostream>

namespace itk
{

/** \class FastMarchingLBRVesselEnums
 * \brief The enumerations of the vessel filters.
 * \ingroup FastMarchingLBR
 */
class FastMarchingLBRVesselEnums
{
public:
  /** Whether vessels are brighter or darker than what surrounds them. */
  enum class Polarity : std::uint8_t
  {
    Automatic,
    Bright,
    Dark
  };
};

/** Writes "automatic", "bright" or "dark". */
inline std::ostream &
operator<<(std::ostream & out, FastMarchingLBRVesselEnums::Polarity value)
{
  using Polarity = FastMarchingLBRVesselEnums::Polarity;
  if (value == Polarity::Automatic)
  {
    return out << "automatic";
  }
  return out << (value == Polarity::Bright ? "bright" : "dark");
}

} // namespace itk

#endif
