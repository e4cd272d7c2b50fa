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
#ifndef itkFastMarchingLBREnums_h
#define itkFastMarchingLBREnums_h

#include <cstdint>
#include <ostream>

namespace itk
{

/** \class FastMarchingLBREnums
 * \brief The choices and outcomes of the marching filters.
 * \ingroup FastMarchingLBR
 */
class FastMarchingLBREnums
{
public:
  /** \class Scheme
   * \brief How the eikonal equation is discretized.
   * \ingroup FastMarchingLBR
   */
  enum class Scheme : std::uint8_t
  {
    /** Lattice basis reduction: one pass, and consistent at any anisotropy. */
    LBR,
    /** The 8 or 26 nearest pixels: consistent up to an anisotropy of 2.41 in 2D and 1.93 in 3D. */
    FM8,
    /** Bornemann and Rasch's adaptive Gauss-Seidel iteration. It always solves the whole image. */
    AGSI,
    /** Alton and Mitchell's round stencils, which grow with the anisotropy. 2D only. */
    MAOUM
  };

  /** \class TargetReachedMode
   * \brief How many target points end the march.
   * \ingroup FastMarchingLBR
   */
  enum class TargetReachedMode : std::uint8_t
  {
    NoTargets,
    OneTarget,
    SomeTargets,
    AllTargets
  };

  /** \class StopReason
   * \brief Why the last march ended.
   * \ingroup FastMarchingLBR
   */
  enum class StopReason : std::uint8_t
  {
    NotRun,
    /** Every pixel that can be reached has been. */
    Exhausted,
    StoppingValue,
    TargetsReached,
    PathLength
  };
};

std::ostream &
operator<<(std::ostream & out, FastMarchingLBREnums::Scheme value);
std::ostream &
operator<<(std::ostream & out, FastMarchingLBREnums::TargetReachedMode value);
std::ostream &
operator<<(std::ostream & out, FastMarchingLBREnums::StopReason value);

} // namespace itk

#endif
