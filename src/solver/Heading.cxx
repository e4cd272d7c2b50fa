#include "Heading.h"

#include "lattice/Terrain.h"

namespace fmlbr::detail
{
namespace
{

/** The car can reverse, so the headings need only span half a turn. */
constexpr std::int64_t Headings = 32;
constexpr double       Turn = 3.14159265358979323846 / Headings;

/** How many times dearer a step sideways is. A straight line half-way between two headings costs 4% too much. */
constexpr double SideCost = 6.0;

/** C^2 (<v, n>^2 + SideCost^2 <v, n_perp>^2 + L^2 dtheta^2), where C is the plane's cost along the heading n. */
class HeadingField final : public MetricField<3>
{
public:
  HeadingField(const Terrain<2> & plane, const Position<2> & spacing, double turnCost)
    : m_Plane(plane)
    , m_Anisotropy(SideCost * std::max(spacing[0] / spacing[1], spacing[1] / spacing[0]))
  {
    for (std::int64_t heading = 0; heading < Headings; ++heading)
    {
      // Exactly along an axis, the tensor must be exactly diagonal.
      const double c = 2 * heading == Headings ? 0.0 : std::cos(Turn * static_cast<double>(heading));
      const double s = std::sin(Turn * static_cast<double>(heading));
      const double extra = SideCost * SideCost - 1;
      m_Directions[heading] = { c / spacing[0], s / spacing[1] };
      m_Shapes[heading] = { (1 + extra * s * s) * spacing[0] * spacing[0],
                            -extra * c * s * spacing[0] * spacing[1],
                            (1 + extra * c * c) * spacing[1] * spacing[1],
                            std::pow(turnCost * Turn, 2) };
    }
  }

  Index<3>
  GetSize() const override
  {
    return { m_Plane.GetTiling().GetSize()[0], m_Plane.GetTiling().GetSize()[1], Headings };
  }

  std::size_t
  GetParameterDimension() const override
  {
    return 1;
  }

  std::optional<double>
  GetAnisotropyBound() const override
  {
    return m_Anisotropy;
  }

  bool
  MayHaveWalls() const override
  {
    return m_Plane.MayHaveWalls(Box<2>::OfSize(m_Plane.GetTiling().GetSizeInTiles()));
  }

  void
  Read(const Index<3> & first, int count, double * tensors) const override
  {
    // The plane's three components fit at the start of the room for our four, so they are spread from the end.
    m_Plane.GetField().Read({ first[0], first[1] }, count, tensors);
    for (std::int64_t x = count; x-- > 0;)
    {
      const Position<2> & direction = m_Directions[first[2]];
      const bool          isOpen = m_Plane.IsOpen({ first[0] + x, first[1] });
      const double        square = isOpen ? Tensor<2>::Load(tensors + 3 * x).Product(direction, direction) : 0.0;
      std::copy_n(AddScaled({}, square, m_Shapes[first[2]]).begin(), 4, tensors + 4 * x);
    }
  }

private:
  const Terrain<2> &                m_Plane;
  double                            m_Anisotropy;
  std::array<Position<2>, Headings> m_Directions{};
  std::array<Position<4>, Headings> m_Shapes{};
};

class HeadingSolver final : public Solver<2>
{
public:
  HeadingSolver(const MetricField<2> & field, const SolverSettings<2> & settings, const Runtime & runtime)
    : m_Plane(field, settings, runtime)
    , m_Field(m_Plane, settings.spacing == Position<2>{} ? Position<2>{ 1, 1 } : settings.spacing, settings.turnCost)
  {
    SolverSettings<3> lifted;
    lifted.order = settings.order;

    lifted.keepPaths = settings.keepPaths;
    lifted.periodic = { settings.periodic[0], settings.periodic[1], true };
    m_Lifted = Solver<3>::Create(m_Field, lifted, runtime);
  }

  bool
  IsOpen(const Index<2> & pixel) override
  {
    return m_Plane.IsOpen(pixel);
  }

  void
  AddSeed(const Position<2> & position, double value, bool fixed) override
  {
    for (std::int64_t heading = 0; heading < Headings; ++heading)
    {
      m_Lifted->AddSeed({ position[0], position[1], static_cast<double>(heading) }, value, fixed);
    }
  }

  /** A target is reached with its first heading, so the march stops at each in turn. */
  StopReason
  Advance(const StopCondition<2> & stop) override
  {
    if (stop.visitor || stop.pathLength < Infinity)
    {
      Refuse();
    }
    for (;;)
    {
      StopCondition<3> next;
      next.value = stop.value;
      std::size_t reached = 0;
      for (const Index<2> & target : stop.targets)
      {
        const bool isReached = GetValue(target) < Infinity;
        reached += isReached ? 1 : 0;
        for (std::int64_t heading = 0; heading < Headings && !isReached; ++heading)
        {
          next.targets.push_back({ target[0], target[1], heading });
        }
      }
      next.targetCount = std::min<std::size_t>(stop.targetCount, 1);
      const StopReason reason =
        stop.targetCount > 0 && reached >= stop.targetCount ? StopReason::Targets : m_Lifted->Advance(next);
      if (reason != StopReason::Targets || reached >= stop.targetCount)
      {
        return reason;
      }
    }
  }

  void
  Restart() override
  {
    m_Lifted->Restart();
  }

  double
  GetValue(const Index<2> & pixel) const override
  {
    return FindLeast(pixel).first;
  }

  void
  Export(float * buffer, float blank, double limit) const override
  {
    ExportAs(buffer, blank, limit);
  }

  void
  Export(double * buffer, double blank, double limit) const override
  {
    ExportAs(buffer, blank, limit);
  }

  Upwind<2>
  GetUpwind(const Index<2> &) override
  {
    Refuse();
  }

  Origin
  GetOrigin(const Index<2> &) const override
  {
    Refuse();
  }

  std::optional<Path<2>>
  Backtrack(const Position<2> & end, bool smooth) override
  {
    const auto lifted =
      m_Lifted->Backtrack({ end[0], end[1], static_cast<double>(FindLeast(NearestIndex(end)).second) }, smooth);
    if (!lifted)
    {
      return std::nullopt;
    }
    Path<2> path;
    path.seed = lifted->seed / Headings;
    for (std::size_t i = 0; i < lifted->points.size(); ++i)
    {
      // A turn on the spot leaves one point; the last such is kept only at the path's end.
      const Position<2> point{ lifted->points[i][0], lifted->points[i][1] };
      const bool        isStill = i > 0 && Norm(Subtract(point, path.points.back())) < 1e-6;
      if (isStill && i + 1 == lifted->points.size() && path.points.size() > 1)
      {
        path.points.back() = point;
        path.distances.back() = lifted->distances[i];
      }
      else if (!isStill)
      {
        path.points.push_back(point);
        path.distances.push_back(lifted->distances[i]);
      }
    }
    return path;
  }

  std::int64_t
  CountInvalidTensors() const override
  {
    return m_Plane.CountInvalidTensors();
  }

  std::string
  GetWarning() const override
  {
    return {};
  }

private:
  [[noreturn]] static void
  Refuse()
  {
    throw std::invalid_argument("A march with a turn cost gives only distances and paths.");
  }

  /** The least value of a pixel, and its heading. */
  std::pair<double, std::int64_t>
  FindLeast(const Index<2> & pixel) const
  {
    std::pair<double, std::int64_t> least{ Infinity, 0 };
    for (std::int64_t heading = 0; heading < Headings; ++heading)
    {
      least = std::min(least, { m_Lifted->GetValue({ pixel[0], pixel[1], heading }), heading });
    }
    return least;
  }

  template <typename TOutput>
  void
  ExportAs(TOutput * buffer, TOutput blank, double limit) const
  {
    ForEachPixel(m_Plane.GetTiling().GetSize(), [&](const Index<2> & pixel) {
      const double value = GetValue(pixel);
      *buffer++ = value <= std::min<double>(limit, blank) ? static_cast<TOutput>(value) : blank;
    });
  }

  Terrain<2>                 m_Plane;
  HeadingField               m_Field;
  std::unique_ptr<Solver<3>> m_Lifted;
};

} // namespace

std::unique_ptr<Solver<2>>
MakeHeadingSolver(const MetricField<2> & field, const SolverSettings<2> & settings, const Runtime & runtime)
{
  return std::make_unique<HeadingSolver>(field, settings, runtime);
}

} // namespace fmlbr::detail
