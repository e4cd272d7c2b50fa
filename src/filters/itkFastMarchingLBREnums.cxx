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
#include "itkFastMarchingLBREnums.h"

#include "fmlbr/vessel/Vessels.h"
#include "itkFastMarchingLBRVesselEnums.h"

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

// ITK's wrapping needs enumerations of its own, which the filters cast to those of the core.
namespace core = fmlbr::detail;
using Scheme = FastMarchingLBREnums::Scheme;
using Polarity = FastMarchingLBRVesselEnums::Polarity;
static_assert(Scheme(core::Scheme::LBR) == Scheme::LBR && Scheme(core::Scheme::FM8) == Scheme::FM8 &&
              Scheme(core::Scheme::AGSI) == Scheme::AGSI && Scheme(core::Scheme::MAOUM) == Scheme::MAOUM);
static_assert(Polarity(core::Polarity::Bright) == Polarity::Bright && Polarity(core::Polarity::Dark) == Polarity::Dark);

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
