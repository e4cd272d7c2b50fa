#include "itkFastMarchingLBREnums.h"

#include <initializer_list>

namespace itk
{
namespace
{

template <typename TEnum>
const char *
NameOf(TEnum value, std::initializer_list<const char *> names)
{
  const auto place = static_cast<std::size_t>(value);
  return place < names.size() ? names.begin()[place] : "Invalid";
}

} // namespace

std::ostream &
operator<<(std::ostream & out, FastMarchingLBREnums::Scheme value)
{
  return out << NameOf(value, { "LBR", "FM8", "AGSI", "MAOUM" });
}

std::ostream &
operator<<(std::ostream & out, FastMarchingLBREnums::TargetReachedMode value)
{
  return out << NameOf(value, { "NoTargets", "OneTarget", "SomeTargets", "AllTargets" });
}

std::ostream &
operator<<(std::ostream & out, FastMarchingLBREnums::StopReason value)
{
  return out << NameOf(value, { "NotRun", "Exhausted", "StoppingValue", "TargetsReached", "PathLength" });
}

} // namespace itk
