/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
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
  /** \class Polarity
   * \brief Whether vessels are brighter or darker than what surrounds them.
   * \ingroup FastMarchingLBR
   */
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
