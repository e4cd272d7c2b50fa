#include "Ridges.h"

#include "Tuning.h"

#include <limits>

namespace fmlbr::detail
{
namespace
{

/** The mean level to both sides of a ridge. */
double
MeasureGround(const VesselField<2> & field, const Ridge<2> & ridge)
{
  const GreyImage<2> & guide = field.GetScene().GetGuide().GetImage();
  double               sum = 0.0;
  for (const double side : { -2.0, -1.5, 1.5, 2.0 })
  {
    sum += guide.Sample(guide.Step(ridge.index, side * (ridge.radius + 1.0), { -ridge.tangent[1], ridge.tangent[0] }));
  }
  return field.GetLook().sign * sum / 4.0;
}

/** The signed level from which the ground is the unlit surround of a field of view: a plateau at the far end of the
 * image's levels, where all is as dark as dark vessels are. */
template <std::size_t N>
double
FindSurround(const VesselField<N> & field)
{
  const Pyramid<N> & guide = field.GetScene().GetGuide();
  const Patch<N>     coarse = guide.Read(3, Box<N>::OfSize(guide.GetSize(3)));
  std::vector<float> levels(coarse.Channel(0), coarse.Channel(1));
  std::transform(
    levels.begin(), levels.end(), levels.begin(), [&](float level) { return field.GetLook().sign * level; });
  const double top = GetQuantile(levels, 0.97);
  const double range = top - GetQuantile(levels, 0.1);
  const bool   isPlateau = range > 2.0 * field.GetLook().contrast && top - GetQuantile(levels, 0.9) < 0.05 * range;
  return isPlateau ? top - 0.15 * range : std::numeric_limits<double>::max();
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
Ridges<N>::Ridges(const VesselField<N> & field, Runtime runtime)
  : m_Field(field)
  , m_Runtime(std::move(runtime))
  , m_Surround(N == 2 ? FindSurround(field) : 0.0)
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
    bool isHighest = true;
    Box<N>{ pixel, pixel }.Grown(one).Within(wider).ForEach([&](const Index<N> & other) {
      if (isHighest && cells[other].strength > cell.strength && grey.IsOpen(other))
      {
        // Within 30 degrees of the section, a stronger neighbour is nearer to the axis.
        const Position<N> step = ToPosition(Subtract(other, pixel));
        isHighest = cell.Align(grey.ToPlace(step)) > 0.25 * Dot(grey.ToPlace(step), grey.ToPlace(step));
      }
    });
    if (!isHighest)
    {
      return;
    }
    Ridge<N> ridge = MakeRidge(ToPosition(pixel), cell);
    if constexpr (N == 2)
    {
      // The average along lines carries a tube past its end, where the level does not stand out.
      const double ground = MeasureGround(m_Field, ridge);
      if (ridge.level - ground < 0.5 * ridge.strength - m_Field.GetScene().GetNoise().At(ridge.index) ||
          ground > m_Surround)
      {
        return;
      }
      ridge.level = std::max(ridge.level, static_cast<float>(ground + 0.5 * ridge.strength));
    }
    ridges.push_back(ridge);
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
