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
#ifndef fmlbr_Solver_h
#define fmlbr_Solver_h

#include "fmlbr/MetricField.h"
#include "fmlbr/Runtime.h"

#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace fmlbr::detail
{

inline constexpr double Infinity = std::numeric_limits<double>::infinity();

enum class Scheme : std::uint8_t
{
  LBR,
  FM8,
  AGSI,
  MAOUM
};

enum class StopReason : std::uint8_t
{
  Exhausted,
  Value,
  Targets,
  PathLength,
  Visitor
};

template <std::size_t N>
struct SolverSettings
{
  Scheme scheme{ Scheme::LBR };
  int    order{ 1 };

  /** Adds steps along thin fast structures that the stencils would leave. */
  bool thinTubes{ false };

  /** Holds distances as floats: quicker and smaller, but steps under 1e-7 of the distance so far are lost. */
  bool singlePrecision{ false };

  /** Uses vector instructions where the processor has them. */
  bool vectorize{ true };

  /** Treats tensors that are not finite and positive definite as walls, where the default is to throw. */
  bool invalidIsWall{ false };

  /** Keeps what GetUpwind and Backtrack need. */
  bool keepPaths{ true };

  /** Tracks each pixel's seed and Euclidean path length. */
  bool trackOrigins{ false };

  /** The size of a pixel, for Euclidean lengths. Zero leaves a parameter axis out; all zeros stand for all ones. */
  Position<N> spacing{};

  /** The axes that wrap round: the pixel after the last is the first. */
  std::array<bool, N> periodic{};

  /** In 2D, above zero: marches over position and heading, and a turn of one radian on the spot costs as much as a
   * step of this length, in the unit of `spacing`. A pixel's distance is the least over its headings. */
  double turnCost{ 0.0 };

  /** Told after each stage of the march how many pixels it handled, and the most that one thread had to. */
  std::function<void(std::size_t work, std::size_t longest)> tally;
};

/** When Advance returns: at the first of these. */
template <std::size_t N>
struct StopCondition
{
  /** No pixel beyond this distance is accepted. */
  double value{ Infinity };

  /** Stops after a pixel whose path is this long. Needs trackOrigins. */
  double pathLength{ Infinity };

  /** Stops once `targetCount` of these are reached, earlier marches included; a repeated pixel counts each time. */
  std::vector<Index<N>> targets;
  std::size_t           targetCount{ 0 };

  /** Sees each pixel and its distance as it is accepted, and returns true to stop. It is called by one thread at a
   * time, and may ask the solver about accepted pixels. */
  std::function<bool(const Index<N> &, double)> visitor;
};

/** The face of a pixel's stencil on which its distance was found. It is empty where a path starts. */
template <std::size_t N>
struct Upwind
{
  std::size_t             count{ 0 };
  std::array<Index<N>, N> offsets{};

  /** Barycentric weights of the offsets. */
  std::array<double, N> weights{};

  /** The step towards the seed. */
  Position<N>
  GetStep() const
  {
    Position<N> step{};
    for (std::size_t i = 0; i < count; ++i)
    {
      step = AddScaled(step, weights[i], ToPosition(offsets[i]));
    }
    return step;
  }
};

/** Where the minimal path to a pixel starts. */
struct Origin
{
  /** The seed's number, in the order of AddSeed. */
  std::uint32_t seed{ 0 };
  double        pathLength{ 0.0 };
};

/** A minimal path, from its seed to its end. It does not jump where an axis wraps, but runs on outside the grid. */
template <std::size_t N>
struct Path
{
  std::vector<Position<N>> points;

  /** The distance at each point, which never falls. */
  std::vector<double> distances;
  std::size_t         seed{ 0 };
};

/** A tensor that cannot be used. what() says why, and leaves it to the host to name the pixel. */
class InvalidTensor : public std::runtime_error
{
public:
  InvalidTensor(const char * reason, std::vector<std::int64_t> where)
    : std::runtime_error(reason)
    , pixel(std::move(where))
  {}

  std::vector<std::int64_t> pixel;
};

/** A march that can be stopped, asked and resumed. Its work and memory follow the region that the front visits.
 * One thread at a time may call it. */
template <std::size_t N>
class Solver
{
public:
  /** The field must outlive the solver. N is 2 to 5. Throws std::invalid_argument for settings that do not go
   * together; this and the other members throw InvalidTensor. */
  static std::unique_ptr<Solver>
  Create(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime = {});

  virtual ~Solver() = default;

  /** Whether a pixel is in the grid and no wall. */
  virtual bool
  IsOpen(const Index<N> & pixel) = 0;

  /** Adds a seed, whose nearest pixel must be open, before the first Advance.
   * Another seed's front may lower its value, unless it is `fixed`. */
  virtual void
  AddSeed(const Position<N> & position, double value = 0.0, bool fixed = false) = 0;

  /** Marches on from where the last call stopped. */
  virtual StopReason
  Advance(const StopCondition<N> & stop = {}) = 0;

  /** Forgets the seeds and the march, but not the check of the field. */
  virtual void
  Restart() = 0;

  /** The distance of an accepted pixel, else Infinity. */
  virtual double
  GetValue(const Index<N> & pixel) const = 0;

  /** After Advance, fills a buffer of the grid's size with the distances up to `limit`, and the rest with `blank`. */
  virtual void
  Export(float * buffer, float blank, double limit) const = 0;
  virtual void
  Export(double * buffer, double blank, double limit) const = 0;

  /** For an accepted pixel; needs keepPaths. */
  virtual Upwind<N>
  GetUpwind(const Index<N> & pixel) = 0;

  /** For an accepted pixel; needs trackOrigins. */
  virtual Origin
  GetOrigin(const Index<N> & pixel) const = 0;

  /** The path to a point whose nearest pixel is accepted, else nothing; needs keepPaths.
   * It crosses no wall, smoothed or not. */
  virtual std::optional<Path<N>>
  Backtrack(const Position<N> & end, bool smooth) = 0;

  /** How many tensors became walls through invalidIsWall, of those read so far. */
  virtual std::int64_t
  CountInvalidTensors() const = 0;

  /** Why the scheme may not converge on this field, or nothing. */
  virtual std::string
  GetWarning() const = 0;
};

} // namespace fmlbr::detail

#endif
