#include "Search.h"

#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

/** The vessel metric over M axes, of which the first N are the image's. */
template <std::size_t N, std::size_t M>
class Space : public MetricField<M>
{
public:
  Space(const VesselField<N> & vessels, const LumenLevels & levels, double ratio, Toll<N> extra)
    : field(vessels)
    , grey(vessels.GetGrey())
    , lumen(levels)
    , anisotropy(ratio)
    , toll(std::move(extra))
  {
    size.fill(1);
    std::copy_n(grey.GetSize().begin(), N, size.begin());
  }

  Index<M>
  GetSize() const override
  {
    return size;
  }

  std::optional<double>
  GetAnisotropyBound() const override
  {
    // The rounding of the axis adds a little.
    return anisotropy == 1.0
             ? 1.0
             : 1.05 * anisotropy * *std::max_element(grey.GetSpacing().begin(), grey.GetSpacing().end());
  }

  /** A stencil spans far fewer thick slices than fine pixels, and every tile within its reach costs its tubularity. */
  std::optional<Position<M>>
  GetReachBound() const override
  {
    Position<M> reach{};
    std::transform(grey.GetSpacing().begin(), grey.GetSpacing().end(), reach.begin(), [&](double spacing) {
      return 1.05 * anisotropy * Norm(grey.GetSpacing()) / spacing;
    });
    return reach;
  }

  bool
  MayHaveWalls() const override
  {
    return grey.HasMask();
  }

  void
  Read(const Index<M> & first, int count, double * tensors) const override
  {
    const std::size_t components = CountBlockComponents(M, this->GetParameterDimension());
    Index<N>          pixel{};
    std::transform(first.begin(), first.begin() + N, pixel.begin(), [&](std::int64_t node) { return node * stride; });
    for (int i = 0; i < count; ++i, pixel[0] += stride, tensors += components)
    {
      if (grey.HasMask() && !grey.IsOpen(pixel))
      {
        std::fill_n(tensors, components, 0.0);
        continue;
      }
      Write(pixel, first.back(), tensors);
      if (toll)
      {
        const double square = std::pow(toll(pixel), 2);
        std::transform(tensors, tensors + components, tensors, [square](double entry) { return square * entry; });
      }
    }
  }

  const VesselField<N> & field;
  const GreyImage<N> &   grey;
  LumenLevels            lumen;
  double                 anisotropy;
  Toll<N>                toll;
  Index<M>               size{};
  std::array<bool, M>    periodic{};

  /** The pixels from one node to the next. */
  std::int64_t stride{ 1 };

protected:
  /** The tensor of a pixel, at a node of the last axis if M exceeds N. */
  virtual void
  Write(const Index<N> & pixel, std::int64_t layer, double * tensor) const = 0;
};

template <std::size_t N>
class Positions : public Space<N, N>
{
public:
  using Space<N, N>::Space;

private:
  void
  Write(const Index<N> & pixel, std::int64_t /*layer*/, double * tensor) const override
  {
    const Cell<N> & cell = this->field.At(pixel);
    WriteTensor(
      GetSpeeds(cell, cell.evidence, this->lumen, this->anisotropy), cell.axis, this->grey.GetSpacing(), tensor);
  }
};

/** A change of radius costs as much as a step of that radius, so a path keeps to vessels of like width. */
template <std::size_t N>
class PositionsAndRadii : public Space<N, N + 1>
{
public:
  template <typename... TArguments>
  explicit PositionsAndRadii(TArguments &&... arguments)
    : Space<N, N + 1>(std::forward<TArguments>(arguments)...)
    , m_Radii(ListRadii(this->field.GetLook()))
  {
    this->size.back() = static_cast<std::int64_t>(m_Radii.size());
  }

  std::size_t
  GetParameterDimension() const override
  {
    return 1;
  }

private:
  void
  Write(const Index<N> & pixel, std::int64_t layer, double * tensor) const override
  {
    const Cell<N> & cell = this->field.At(pixel);
    const double    radius = m_Radii[layer];
    const double    fit = 2.0 * radius * cell.radius / (radius * radius + cell.radius * cell.radius);
    const Speeds    speeds = GetSpeeds(cell, cell.evidence * fit * fit, this->lumen, this->anisotropy);
    WriteTensor(speeds, cell.axis, this->grey.GetSpacing(), tensor);
    tensor[CountComponents(N)] = std::pow(radius / speeds.along, 2);
  }

  std::vector<double> m_Radii;
};

/** Each heading has the evidence of the tubes that run its way, so two vessels that cross lie apart. A path may run
 * forwards or backwards, so half a turn holds all the headings. */
class PositionsAndHeadings : public Space<2, 3>
{
public:
  template <typename... TArguments>
  explicit PositionsAndHeadings(double turnCost, TArguments &&... arguments)
    : Space<2, 3>(std::forward<TArguments>(arguments)...)
    , m_Turn(turnCost * std::acos(-1.0) / HeadingCount<2>)
  {
    // Wide vessels need no node on every pixel, but a mask may be one pixel thin.
    stride =
      grey.HasMask()
        ? 1
        : std::max<std::int64_t>(1, std::llround(2.0 * field.GetLook().maximumRadius / tuning::UsualRadius - 0.6));
    size = { (size[0] - 1) / stride + 1, (size[1] - 1) / stride + 1, static_cast<std::int64_t>(HeadingCount<2>) };
    periodic.back() = true;
    for (std::size_t k = 0; k < m_Axes.size(); ++k)
    {
      const auto angle = static_cast<float>(std::acos(-1.0) * static_cast<double>(k) / HeadingCount<2>);
      m_Axes[k] = { std::cos(angle) * std::cos(angle),
                    std::cos(angle) * std::sin(angle),
                    std::sin(angle) * std::sin(angle) };
    }
  }

  std::size_t
  GetParameterDimension() const override
  {
    return 1;
  }

private:
  void
  Write(const Index<2> & pixel, std::int64_t layer, double * tensor) const override
  {
    // A thin vessel may run between two nodes.
    const Cell<2> * best = &field.At(pixel);
    Box<2>{ pixel, pixel }
      .Grown(FilledIndex<2>(stride / 2))
      .Within(Box<2>::OfSize(grey.GetSize()))
      .ForEach([&](const Index<2> & near) {
        const Cell<2> & cell = field.At(near);
        best = cell.evidence * cell.headings[layer] > best->evidence * best->headings[layer] ? &cell : best;
      });
    const Speeds speeds = GetSpeeds(*best, best->evidence * best->headings[layer] / 255.0, lumen, anisotropy);
    WriteTensor(
      speeds, m_Axes[layer], AddScaled(Position<2>{}, static_cast<double>(stride), grey.GetSpacing()), tensor);
    // At a fork the headings between its arms have little evidence, but a turn through them stays in the vessel.
    tensor[3] = std::pow(m_Turn / GetSpeeds(*best, best->evidence, lumen, anisotropy).along, 2);
  }

  double                                            m_Turn;
  std::array<std::array<float, 3>, HeadingCount<2>> m_Axes{};
};

/** A march from one end of a path. */
template <std::size_t N, std::size_t M>
class HalfMarch
{
public:
  HalfMarch(const Space<N, M> & space, const MarchSettings & march, const Position<N> & point)
    : m_Space(space)
    , m_Point(point)
  {
    SolverSettings<M> settings;
    settings.scheme = march.scheme;
    settings.order = march.order;
    settings.periodic = space.periodic;
    m_Solver = Solver<M>::Create(space, settings);
    // The point lies on every node of a further axis.
    for (std::int64_t layer = 0; layer < (M == N ? 1 : space.size.back()); ++layer)
    {
      Position<M> seed{};
      seed.back() = static_cast<double>(layer);
      for (std::size_t i = 0; i < N; ++i)
      {
        const auto stride = static_cast<double>(space.stride);
        seed[i] = std::min(point[i] / stride, static_cast<double>(space.size[i]) - 0.5001);
      }
      m_Solver->AddSeed(seed);
    }
  }

  /** Accepts this many more nodes, or as many as there are. */
  void
  Advance(std::size_t count)
  {
    fresh.clear();
    StopCondition<M> stop;
    stop.visitor = [&](const Index<M> & node, double distance) {
      fresh.emplace_back(node, distance);
      return fresh.size() == count;
    };
    m_Solver->Advance(stop);
  }

  double
  GetDistance(const Index<M> & node) const
  {
    return m_Solver->GetValue(node);
  }

  /** The path from this end to an accepted node. */
  Tube<N>
  Backtrack(const Index<M> & node) const
  {
    const Path<M> path = m_Solver->Backtrack(ToPosition(node), true).value();
    Tube<N>       tube{ { m_Point }, {}, { 0.0 } };
    for (std::size_t i = std::min<std::size_t>(1, path.points.size() - 1); i < path.points.size(); ++i)
    {
      Position<N> & index = tube.points.emplace_back();
      std::transform(path.points[i].begin(), path.points[i].begin() + N, index.begin(), [&](double place) {
        return place * static_cast<double>(m_Space.stride);
      });
      tube.distances.push_back(path.distances[i]);
    }
    return tube;
  }

  /** What the last Advance accepted. */
  std::vector<std::pair<Index<M>, double>> fresh;

private:
  const Space<N, M> &        m_Space;
  Position<N>                m_Point;
  std::unique_ptr<Solver<M>> m_Solver;
};

/** Two fronts take turns of equal work until they meet, so that neither floods the image while the other is held up in
 * a faint vessel. */
template <std::size_t N, std::size_t M>
Tube<N>
Meet(const Space<N, M> &                space,
     const MarchSettings &              settings,
     const std::array<Position<N>, 2> & ends,
     const Runtime &                    runtime)
{
  std::array<HalfMarch<N, M>, 2> halves{ { { space, settings, ends[0] }, { space, settings, ends[1] } } };
  double                         least = Infinity;
  Index<M>                       meeting{};
  // In a shorter turn, one front often waits while the other computes a block of tubularity.
  constexpr std::size_t shortest = 1024;
  for (std::size_t done = 0, turn = shortest; least == Infinity;
       done += turn, turn = std::clamp<std::size_t>(done / 4, shortest, 50000))
  {
    // How far the fronts must go is not known, so the progress only creeps.
    const double progress = static_cast<double>(done) / (static_cast<double>(done) + 1e5);
    runtime.ParallelFor(
      2, [&](std::int64_t side) { halves[side].Advance(turn); }, progress, progress);
    for (const int side : { 0, 1 })
    {
      for (const auto & [node, distance] : halves[side].fresh)
      {
        if (const double sum = distance + halves[1 - side].GetDistance(node); sum < least)
        {
          least = sum;
          meeting = node;
        }
      }
    }
    if (least == Infinity && (halves[0].fresh.empty() || halves[1].fresh.empty()))
    {
      return {};
    }
  }
  Tube<N>       tube = halves[0].Backtrack(meeting);
  const Tube<N> rest = halves[1].Backtrack(meeting);
  for (std::size_t i = rest.points.size() - 1; i-- > 0;)
  {
    tube.points.push_back(rest.points[i]);
    tube.distances.push_back(std::max(tube.distances.back(), least - rest.distances[i]));
  }
  for (const Position<N> & point : tube.points)
  {
    tube.radii.push_back(space.field.Near(point).radius);
  }
  return tube;
}

} // namespace

template <std::size_t N>
Tube<N>
FindMinimalPath(const VesselField<N> &             field,
                const LumenLevels &                lumen,
                const TraceSettings &              settings,
                const std::array<Position<N>, 2> & ends,
                const Runtime &                    runtime,
                const Toll<N> &                    toll)
{
  const double anisotropy = settings.anisotropy.value_or(DefaultPathAnisotropy<N>);
  if (settings.lifted)
  {
    return Meet(PositionsAndRadii<N>(field, lumen, anisotropy, toll), settings, ends, runtime);
  }
  if constexpr (N == 2)
  {
    if (const double turnCost = settings.turnCost.value_or(0.0) / field.GetGrey().GetLengthUnit(); turnCost > 0.0)
    {
      return Meet(PositionsAndHeadings(turnCost, field, lumen, anisotropy, toll), settings, ends, runtime);
    }
  }
  return Meet(Positions<N>(field, lumen, anisotropy, toll), settings, ends, runtime);
}

template Tube<2>
FindMinimalPath(const VesselField<2> &,
                const LumenLevels &,
                const TraceSettings &,
                const std::array<Position<2>, 2> &,
                const Runtime &,
                const Toll<2> &);
template Tube<3>
FindMinimalPath(const VesselField<3> &,
                const LumenLevels &,
                const TraceSettings &,
                const std::array<Position<3>, 2> &,
                const Runtime &,
                const Toll<3> &);

} // namespace fmlbr::detail
