#ifndef fmlbr_app_Jobs_h
#define fmlbr_app_Jobs_h

#include "data/Feedback.h"
#include "data/Result.h"
#include "data/Route.h"
#include "data/TensorConvention.h"

#include <optional>

// The five jobs. They throw InputError for bad input, Cancelled, std::bad_alloc, or another std::exception.
// An image that is moved in may be converted in place; none is changed while its caller holds it.
namespace fmlbr::app
{

enum class FieldKind : std::uint8_t
{
  /** Tensors are a metric, and scalars a speed. */
  Default,
  Metric,
  Diffusion,
  Speed
};

/** What a tensor that is not finite and positive definite is. */
enum class InvalidTensors : std::uint8_t
{
  /** An error, but a wall for diffusion. */
  Default,
  Error,
  Wall
};

enum class Scheme : std::uint8_t
{
  Lbr,
  Fm8,
  Agsi,
  Maoum
};

enum class Polarity : std::uint8_t
{
  /** Found from the image. */
  Default,
  Bright,
  Dark
};

struct CommonOptions
{
  /** Paths stay where it is not zero. Any pixel type, on the input's grid; or empty. */
  Image mask;

  Scheme       scheme{ Scheme::Lbr };
  unsigned int order{ 1 };

  /** 0 is all cores. */
  unsigned int threads{ 0 };
};

struct FieldOptions : CommonOptions
{
  FieldKind      field{ FieldKind::Default };
  TensorLayout   tensorLayout{ TensorLayout::Unknown };
  TensorFrame    tensorFrame{ TensorFrame::Default };
  InvalidTensors invalid{ InvalidTensors::Default };

  /** Add steps along fast tubes too thin for the stencils. */
  bool thinTubes{ false };

  /** For a Tracer: keep the zig-zags of the solver's own paths. */
  bool unsmoothed{ false };
};

struct DistanceOptions : FieldOptions
{
  /** More sources, on the field's grid; or empty. One is at each pixel where the mask is not zero, with the value 0,
   * and at each pixel of the values that is neither NaN nor as large as an unreached one. */
  Image fromMask;
  Image fromValues;

  /** Pixels farther than this are left unreached. */
  std::optional<double> maxDistance;

  /** The march stops at the first minimal path of this physical length. */
  std::optional<double> maxLength;

  /** The march stops when it has reached `stopAfter` of these points, or all if that is 0. */
  std::vector<Landmark> stopAt;
  unsigned int          stopAfter{ 0 };

  /** Fill the members of Result that have these names. */
  bool labels{ false };
  bool lengths{ false };
  bool directions{ false };
};

struct VesselOptions : CommonOptions
{
  Polarity vessels{ Polarity::Default };

  /** The least and the greatest radius, in physical units. Found from the image and the points if not given. */
  std::optional<std::array<double, 2>> radius;

  /** The user's own vesselness or probability map, on the input's grid; or empty. */
  Image vesselness;

  /** How far a main vessel stands out, in grey levels. Found from the image if not given. */
  std::optional<double> contrast;

  /** How many times dearer a step across a vessel is than one along it. */
  std::optional<double> anisotropy;

  /** For Segment: the longest faint stretch that a branch may cross, in physical units. */
  std::optional<double> gap;

  /** For a Tracer: march over position and radius together. */
  bool lifted{ false };
};

/** Result::image is the map: double for a double field, else float. */
Result
ComputeDistance(Image                         field,
                const std::vector<Landmark> & sources,
                const DistanceOptions &       options,
                const Feedback &              feedback = {});

/** Result::image holds float tensors in ITK's order, along the axes of the WorkingFrame (which is LPS, but for a
 * slice that is not axial). */
Result
ComputeMetric(Image image, const VesselOptions & options, const Feedback & feedback = {});

/** Result::lines are the branches and Result::image is the mask, of zeros and ones. There may be no roots. */
Result
Segment(Image                         image,
        const std::vector<Landmark> & roots,
        const VesselOptions &         options,
        const Feedback &              feedback = {});

/** The jobs `path` and `trace`. It keeps its march, and resumes it while `from` and `via` stay the same. */
class Tracer
{
public:
  /** Minimal paths through a field of tensors or speeds. */
  static std::unique_ptr<Tracer>
  ForField(Image field, const FieldOptions & options, const Feedback & feedback = {});

  /** Centerlines with radii in an image. */
  static std::unique_ptr<Tracer>
  ForVessels(Image image, const VesselOptions & options, const Feedback & feedback = {});

  Tracer() = default;
  Tracer(const Tracer &) = delete;
  Tracer &
  operator=(const Tracer &) = delete;
  virtual ~Tracer() = default;

  /** Result::lines has a line for each `to` of each route, in order; it is empty if that end cannot be reached.
   * With `withImage`, Result::image is the distance map from the starts (path) or the vessels' mask (trace). */
  virtual Result
  Trace(const std::vector<Route> & routes, bool withImage, const Feedback & feedback) = 0;
};

} // namespace fmlbr::app

#endif
