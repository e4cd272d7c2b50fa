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
#ifndef fmlbr_Measures_h
#define fmlbr_Measures_h

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

/** What the filters say about their centerlines. Sizes are physical. A place is the number of a line and of one of its
 * points, so none of this depends on a frame. docs/measures.md defines each measure. */
namespace fmlbr
{

/** The value of a measure that could not be taken. */
inline constexpr double Unmeasured = std::numeric_limits<double>::quiet_NaN();

/** The cut through the vessel at a point of its centerline, normal to the line. In 2D all three sizes are its width. */
struct Section
{
  double area{ Unmeasured };

  /** The least and the greatest distance between two parallel lines that touch the outline. */
  double minimumDiameter{ Unmeasured };
  double maximumDiameter{ Unmeasured };

  /** False in a junction and at a tip, where the cut is not that of one whole vessel. */
  bool isRegular{ false };
};

/** The tightest place of a branch. Its diameters are those of the circles with the sections' areas. */
struct Narrowing
{
  /** The point at which it lies. */
  std::size_t point{ 0 };

  double diameter{ Unmeasured };
  double area{ Unmeasured };

  /** What the vessel would measure there if it were not narrowed, judged from its width before and after. */
  double referenceDiameter{ Unmeasured };
  double referenceArea{ Unmeasured };

  double
  GetPercentByDiameter() const
  {
    return 100 * (1 - diameter / referenceDiameter);
  }

  double
  GetPercentByArea() const
  {
    return 100 * (1 - area / referenceArea);
  }
};

/** The measures of one branch of a graph, or of one traced path. */
struct BranchMeasures
{
  /** One for each point. */
  std::vector<Section> sections;

  /** One for each point: the inverse of the radius of the bend. */
  std::vector<double> curvatures;

  /** Weighted by length. */
  double meanCurvature{ Unmeasured };

  /** In 2D, the area that the branch covers. */
  double volume{ Unmeasured };

  /** The number of junctions between the root and the branch. */
  int generation{ 0 };

  /** 1 for a branch that ends in a tip. It rises by 1 where two branches of the same order meet. */
  int strahlerOrder{ 1 };

  /** Absent if the branch is too short to have regular sections. */
  std::optional<Narrowing> narrowing;
};

/** A point where three or more ends of branches meet. */
struct Junction
{
  /** The branches that meet. A loop that leaves and returns here is listed twice. */
  std::vector<int> branches;

  /** For each of them, the number of its point that lies on the junction: its first or its last. */
  std::vector<std::size_t> points;

  /** In degrees, for the pairs (0, 1), (0, 2), ..., (1, 2), ... of `branches`, both pointing away from the junction. */
  std::vector<double> angles;
};

/** The measures of all the lines of a result. */
struct Measures
{
  std::vector<BranchMeasures> branches;
  std::vector<Junction>       junctions;
};

/** A stretch of a result that may be wrong. */
struct Doubt
{
  /** The line, or -1 if the doubt is about the whole result. */
  int path{ -1 };

  /** The first and the last point of the stretch. */
  std::size_t start{ 0 };
  std::size_t end{ 0 };

  /** Why, and what to try, without the place. */
  std::string reason;
};

} // namespace fmlbr

#endif
