#include "Ridges.h"

#include "Lines.h"
#include "Stage.h"
#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

/** The levels round a ridge's axis, at a number of its radii. */
template <std::size_t N>
auto
ReadRound(const VesselField<N> & field, const Ridge<N> & ridge, double radii)
{
  return ReadRing(field.GetScene().GetGuide().GetImage(),
                  field.GetLook().sign,
                  ridge.index,
                  Across<N>(ridge.tangent),
                  radii * (ridge.radius + 1.0));
}

/** From 0 to 1: how far a 2D ridge stands above what is usual round it. A gap between two spots of the other polarity,
 * such as the exudates of a retina, is a fine tube, but lies at the usual level. */
double
MeasureProminence(const VesselField<2> & field, const Ridge<2> & ridge)
{
  const Look & look = field.GetLook();
  auto         levels =
    ReadShell(field.GetScene().GetGuide().GetImage(), look.sign, ridge.index, look.maximumRadius + ridge.radius);
  const double height = levels.empty() ? ridge.strength : ridge.level - GetQuantile(levels, 0.5);
  return std::clamp(height / ((1.0 - tuning::LumenBand) * ridge.strength), 0.0, 1.0);
}

/** Whether the levels across a 2D ridge are those of a vessel. The average along lines carries a tube past its end,
 * where the level does not stand out. The ridge's level is raised to what its strength implies, so that a link sees
 * the rest as a gap. */
bool
Confirm(const VesselField<2> & field, Ridge<2> & ridge)
{
  const auto   near = ReadRound(field, ridge, 1.5);
  const auto   far = ReadRound(field, ridge, 2.0);
  const double halfWay = 0.25 * (near[0] + near[1] + far[0] + far[1]) + 0.5 * ridge.strength;
  const bool   standsOut = ridge.level > halfWay - field.GetScene().GetNoise().At(ridge.index);
  ridge.level = std::max(ridge.level, static_cast<float>(halfWay));
  ridge.evidence *= static_cast<float>(MeasureProminence(field, ridge));

  // A faint ridge along the rim of the field of view, or along a far higher step, is its shading.
  const auto beyond = ReadRound(field, ridge, 3.0);
  const bool isByRim =
    std::max(beyond[0], beyond[1]) > field.GetLook().surround && ridge.strength < 0.5 * field.GetLook().contrast;
  const bool isByStep = ridge.strength < 0.5 * tuning::ContrastShare * std::abs(beyond[0] - beyond[1]);
  return standsOut && !isByRim && !isByStep;
}

/** How far a 3D ridge stands above what lies round it, over how much that varies. The fibres and folds of a tissue are
 * tubes too, but lie among their like. A blurred level keeps the noise out of it. */
double
MeasureDistinctness(const VesselField<3> & field, const Ridge<3> & ridge)
{
  const Pyramid<3> & guide = field.GetScene().GetGuide();
  const Index<3> &   step = guide.GetStep(1);
  // Within twice its radius, a wide vessel would fill much of its own shell.
  const double distance = 1.5 * (ridge.radius + std::max<double>(tuning::ResolvedRadius, 0.5 * ridge.radius));
  Box<3>       box = guide.GetImage().Around(ridge.index, distance);
  for (std::size_t i = 0; i < step.size(); ++i)
  {
    box.first[i] /= step[i];
    box.last[i] = (box.last[i] + step[i] - 1) / step[i];
  }
  const Patch<3> blurred = guide.Read(1, box);
  auto           levels = ReadShell(guide.GetImage(), ridge.index, distance, [&](Position<3> point) {
    std::transform(point.begin(), point.end(), step.begin(), point.begin(), std::divides<>());
    return field.GetLook().sign * blurred.Sample(point);
  });
  if (levels.empty())
  {
    return Infinity;
  }
  const double spread = GetQuantile(levels, tuning::RingQuantile) - GetQuantile(levels, 0.1);
  return std::max(0.0, ridge.level - GetQuantile(levels, 0.5)) / (spread + LeastContrast);
}

} // namespace

template <std::size_t N>
Ridge<N>
MakeRidge(const Position<N> & index, const Cell<N> & cell)
{
  // The axis is nearly t t', so its heaviest column is nearly along t.
  const auto  axis = Tensor<N>::Load(cell.axis.data());
  std::size_t heaviest = 0;
  for (std::size_t i = 1; i < N; ++i)
  {
    heaviest = axis(i, i) > axis(heaviest, heaviest) ? i : heaviest;
  }
  Position<N> tangent{};
  tangent[heaviest] = 1.0;
  tangent = AddScaled(axis.Apply(axis.Apply(tangent)), 1e-6, tangent);
  return { index,         AddScaled(Position<N>{}, 1.0 / Norm(tangent), tangent),
           cell.radius,   cell.level,
           cell.strength, cell.clearEvidence };
}

template <std::size_t N>
Ridges<N>::Ridges(const VesselField<N> & field, double sureLevel, Runtime runtime)
  : m_Field(field)
  , m_SureLevel(sureLevel)
  , m_Runtime(std::move(runtime))
  , m_Blocks(field.GetGrey().GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Find(box); })
{}

template <std::size_t N>
std::vector<Ridge<N>>
Ridges<N>::Find(const Box<N> & box) const
{
  const GreyImage<N> &  grey = m_Field.GetGrey();
  const Index<N>        one = FilledIndex<N>(1);
  const Box<N>          wider = box.Grown(one).Within(m_Blocks.GetWhole());
  Block<N, Cell<N>>     cells = m_Field.Compute(wider);
  std::vector<Ridge<N>> ridges;
  box.ForEach([&](const Index<N> & pixel) {
    const Cell<N> & cell = cells[pixel];
    if (cell.clearEvidence < tuning::FaintEvidence || !grey.IsOpen(pixel))
    {
      return;
    }
    bool isRidge = true;
    Box<N>{ pixel, pixel }.Grown(one).Within(wider).ForEach([&](const Index<N> & other) {
      if (isRidge && cells[other].strength > cell.strength && grey.IsOpen(other))
      {
        // Within 30 degrees of the section, a stronger neighbour is nearer to the axis.
        const Position<N> step = ToPosition(Subtract(other, pixel));
        isRidge = cell.Align(grey.ToPlace(step)) > 0.25 * Dot(grey.ToPlace(step), grey.ToPlace(step));
      }
    });
    if (!isRidge)
    {
      return;
    }
    Ridge<N> ridge = MakeRidge(ToPosition(pixel), cell);
    if constexpr (N == 2)
    {
      isRidge = Confirm(m_Field, ridge);
    }
    else if (ridge.level < m_SureLevel)
    {
      ridge.distinctness = static_cast<float>(MeasureDistinctness(m_Field, ridge) / tuning::ClutterFactor);
    }
    if (isRidge)
    {
      ridges.push_back(ridge);
    }
  });
  return ridges;
}

template <std::size_t N>
std::vector<Ridge<N> *>
Ridges<N>::ListUntaken(const Position<N> & index, double distance)
{
  const auto          parts = m_Blocks.Split(m_Field.GetGrey().Around(index, distance));
  std::vector<Box<N>> missing;
  std::copy_if(parts.begin(), parts.end(), std::back_inserter(missing), [&](const Box<N> & part) {
    return !m_Blocks.Has(part.first);
  });
  if (!missing.empty())
  {
    // How far a tree will reach is not known, so the progress only creeps.
    m_Progress += 0.001 * (1.0 - m_Progress);
    const auto find = [&](std::int64_t item) { m_Blocks.Get(missing[item].first); };
    m_Runtime.ParallelFor(static_cast<std::int64_t>(missing.size()), find, m_Progress, m_Progress);
  }
  std::vector<Ridge<N> *> near;
  for (const Box<N> & part : parts)
  {
    for (Ridge<N> & ridge : m_Blocks.Get(part.first))
    {
      if (!ridge.isTaken && Norm(m_Field.GetGrey().Between(index, ridge.index)) <= distance)
      {
        near.push_back(&ridge);
      }
    }
  }
  return near;
}

template <std::size_t N>
std::vector<Ridge<N> *>
Ridges<N>::ListUntaken(const LumenRule & rule, const std::vector<Position<N>> & points)
{
  const PlainLumen<N> lumen(
    m_Field.GetScene().GetGuide().GetImage(), rule, points, Stage(m_Runtime, m_Progress, m_Progress));
  std::vector<Ridge<N> *> inside;
  for (const Index<N> & pixel : lumen.GetPixels())
  {
    const auto here = ListUntaken(ToPosition(pixel), 0.0);
    inside.insert(inside.end(), here.begin(), here.end());
  }
  return inside;
}

template <std::size_t N>
bool
Ridges<N>::SpansNeighbors(const Ridge<N> & ridge) const
{
  std::vector<Position<N>> offsets;
  for (const Box<N> & part : m_Blocks.Split(m_Field.GetGrey().Around(ridge.index, ridge.radius + 1.0)))
  {
    for (const Ridge<N> & other : m_Blocks.Get(part.first))
    {
      const Position<N> offset = m_Field.GetGrey().Between(ridge.index, other.index);
      if (other.strength > (1.0F + tuning::LumenBand) * ridge.strength && Norm(offset) < ridge.radius + 1.0 &&
          std::abs(Dot(offset, ridge.tangent)) < 1.0)
      {
        const auto faces = [&](const Position<N> & before) {
          return Dot(before, offset) < -0.7 * Norm(before) * Norm(offset) &&
                 Norm(Subtract(before, offset)) > 2.0 * other.radius;
        };
        if (std::any_of(offsets.begin(), offsets.end(), faces))
        {
          return true;
        }
        offsets.push_back(offset);
      }
    }
  }
  return false;
}

template <std::size_t N>
std::vector<Ridge<N> *>
Ridges<N>::ListAll()
{
  const auto boxes = m_Blocks.Split(m_Blocks.GetWhole());
  const auto find = [&](std::int64_t item) { m_Blocks.Get(boxes[item].first); };
  m_Runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), find, m_Progress, 1.0);
  std::vector<Ridge<N> *> all;
  for (const Box<N> & box : boxes)
  {
    for (Ridge<N> & ridge : m_Blocks.Get(box.first))
    {
      all.push_back(&ridge);
    }
  }
  return all;
}

template <std::size_t N>
Ridge<N>
Ridges<N>::FindNearest(const Position<N> & index) const
{
  const auto & ridges = m_Blocks.Get(m_Blocks.GetWhole().Clamp(NearestIndex(index)));
  const auto   measure = [&](const Ridge<N> & ridge) {
    const Position<N> offset = m_Field.GetGrey().Between(index, ridge.index);
    return Dot(offset, offset);
  };
  const auto nearest = std::min_element(
    ridges.begin(), ridges.end(), [&](const auto & a, const auto & b) { return measure(a) < measure(b); });
  return nearest == ridges.end() ? Ridge<N>{} : *nearest;
}

template Ridge<2>
MakeRidge(const Position<2> &, const Cell<2> &);
template Ridge<3>
MakeRidge(const Position<3> &, const Cell<3> &);
template class Ridges<2>;
template class Ridges<3>;

} // namespace fmlbr::detail
