#include "Lumen.h"

#include "Tuning.h"

#include <limits>

namespace fmlbr::detail
{
namespace
{

constexpr float Outside = -1.0F;

/** How far from a stretch's radius the grey level may put the wall. A thick slice spreads it further. */
template <std::size_t N>
double
GetLeeway(const GreyImage<N> & grey, double radius)
{
  return tuning::Leeway * radius + 1.0 + 0.5 * *std::max_element(grey.GetSpacing().begin(), grey.GetSpacing().end());
}

/** How far to each side the grey level is averaged along the vessel. */
template <std::size_t N>
double
GetAlong()
{
  return N == 2 ? 0.3 * tuning::LineLength : 0.7;
}

template <std::size_t N>
Box<N>
GetReach(const GreyImage<N> & grey, const Stretch<N> & stretch)
{
  const double radius = std::max(stretch[0]->radius, stretch[1]->radius);
  Box<N>       box = grey.Around(stretch[0]->index, radius + GetLeeway(grey, radius));
  const Box<N> other = grey.Around(stretch[1]->index, radius + GetLeeway(grey, radius));
  for (std::size_t i = 0; i < N; ++i)
  {
    box.first[i] = std::min(box.first[i], other.first[i]);
    box.last[i] = std::max(box.last[i], other.last[i]);
  }
  return box;
}

/** The stretch in which a pixel lies deepest. */
template <std::size_t N>
struct Owner
{
  /** Inside its radius, in pixels and in leeways. */
  float pixels{ std::numeric_limits<float>::lowest() };
  float depth{ Outside };

  /** From 0 at its first bead to 1 at its second. */
  float              along{ 0.0F };
  const Stretch<N> * stretch{ nullptr };
};

template <std::size_t N>
void
Claim(const GreyImage<N> & grey, const Stretch<N> & stretch, const Box<N> & box, Block<N, Owner<N>> & owners)
{
  const Bead<N> &   a = *stretch[0];
  const Bead<N> &   b = *stretch[1];
  const Position<N> line = grey.Between(a.index, b.index);
  const double      inverse = 1.0 / (Dot(line, line) + 1e-12);
  const double      radius = a.radius;
  const double      growth = b.radius - a.radius;
  ForEachRow(GetReach(grey, stretch).Within(box), [&](const Index<N> & row, int count) {
    Position<N> offset = grey.Between(stretch[0]->index, ToPosition(row));
    for (Owner<N> *owner = &owners[row], *end = owner + count; owner < end; ++owner, offset[0] += grey.GetSpacing()[0])
    {
      const double t = std::clamp(Dot(offset, line) * inverse, 0.0, 1.0);
      const double pixels = radius + t * growth - Norm(AddScaled(offset, -t, line));
      if (const double leeway = GetLeeway(grey, radius + t * growth); pixels > owner->pixels && pixels > -leeway)
      {
        *owner = { static_cast<float>(pixels), static_cast<float>(pixels / leeway), static_cast<float>(t), &stretch };
      }
    }
  });
}

/** Positive inside, in units of the vessel's contrast. */
template <std::size_t N>
double
Weigh(const GreyImage<N> & grey, float sign, const Patch<N> & levels, const Index<N> & pixel, const Owner<N> & owner)
{
  const Bead<N> & a = *(*owner.stretch)[0];
  const Bead<N> & b = *(*owner.stretch)[1];
  const auto      mix = [&](double first, double second) { return first + owner.along * (second - first); };
  const double    contrast = mix(a.GetContrast(), b.GetContrast());
  if (contrast < LeastContrast)
  {
    return owner.depth;
  }
  const Position<N> index = ToPosition(pixel);
  const Position<N> tangent = owner.along < 0.5F ? a.tangent : b.tangent;
  const auto        sample = [&](const Position<N> & point) {
    return sign *
           (levels.Sample(grey.Step(point, -GetAlong<N>(), tangent)) + levels.Sample(point) +
            levels.Sample(grey.Step(point, GetAlong<N>(), tangent))) /
           3.0;
  };
  const double level = sample(index);
  const auto   overWall = [&](double value) {
    return (value - mix(a.ground, b.ground)) / contrast - mix(a.wall, b.wall);
  };
  const auto underBone = [&](double value) { return tuning::BrightMargin - (value - mix(a.peak, b.peak)) / contrast; };
  double     inside = overWall(level);

  const Position<N> spoke = grey.Between(AddScaled(a.index, owner.along, Subtract(b.index, a.index)), index);
  double            most = Infinity;
  if (const double inner = 0.6 * mix(a.radius, b.radius); inside > -0.25 && Norm(spoke) > inner)
  {
    // Where the level rises again outwards, this is the cleft between the vessel and a neighbour, or the neighbour.
    const double rise = (sample(grey.Step(index, 1.5 / Norm(spoke), spoke)) - level) / contrast;
    const double risen =
      owner.depth < 0.0F ? (level - sample(grey.Step(index, -1.5 / Norm(spoke), spoke))) / contrast : 0.0;
    inside -= std::max(0.0, rise) + 2.0 * std::max(0.0, risen);
    // Beside a wide vessel the leeway holds whole pieces of other things, which lie behind its wall or its calcium.
    for (double back = 3.0; N == 3 && inside > 0.0 && Norm(spoke) - back > inner; back += 1.5)
    {
      const Position<N> point = grey.Step(index, -back / Norm(spoke), spoke);
      const double      before =
        0.5 * sign * (grey.Sample(grey.Step(point, -1.0, tangent)) + grey.Sample(grey.Step(point, 1.0, tangent)));
      inside = std::min({ inside, overWall(before), underBone(before) });
    }
    // Calcium or bone is no lumen, however deep it reaches. In a projection it may be a vessel that crosses.
    double & capped = N == 3 ? most : inside;
    capped = std::min(capped, underBone(level));
  }
  // The stretch's own shape moves no wall that lies near its radius, but has the last word far from it.
  const double shape = std::pow(owner.depth, 3) * 0.7 + std::pow(std::max(2.0 * owner.depth - 0.7, 0.0), 2);
  return std::min(most, std::clamp(inside, -0.6, 0.6) + shape + (N == 2 ? tuning::ShapeWeight * owner.depth : 0.0));
}

} // namespace

template <std::size_t N>
Lumen<N>::Lumen(const GreyImage<N> & grey, float sign, std::vector<std::vector<Bead<N>>> strings, bool keepsToMask)
  : m_Grey(grey)
  , m_Sign(sign)
  , m_Strings(std::move(strings))
  , m_KeepsToMask(keepsToMask)
  , m_Nearby(grey.GetSize(), BlockShift<N>, [](const Box<N> &) { return std::vector<Stretch<N>>(); })
  , m_Blocks(grey.GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Compute(box); })
{
  for (const auto & beads : m_Strings)
  {
    for (std::size_t i = beads.size() == 1 ? 0 : 1; i < beads.size(); ++i)
    {
      const Stretch<N> stretch{ &beads[i - std::min<std::size_t>(i, 1)], &beads[i] };
      for (const Box<N> & part : m_Nearby.Split(GetReach(grey, stretch).Grown(FilledIndex<N>(1))))
      {
        auto & nearby = m_Nearby.Get(part.first);
        if (nearby.empty())
        {
          m_Occupied.push_back(part.first);
        }
        nearby.push_back(stretch);
      }
    }
  }
}

template <std::size_t N>
Patch<N>
Lumen<N>::Compute(const Box<N> & box) const
{
  const Box<N>       wider{ box.first, m_Blocks.GetWhole().Clamp(Add(box.last, FilledIndex<N>(1))) };
  Block<N, Owner<N>> owners(wider);
  for (const Stretch<N> & stretch : m_Nearby.Get(box.first))
  {
    Claim(m_Grey, stretch, wider, owners);
  }
  const auto margin = static_cast<std::int64_t>(GetAlong<N>() + 3.5);
  Patch<N>   levels = m_Grey.Read(wider.Grown(FilledIndex<N>(margin)));
  for (std::size_t axis = 0; axis < N; ++axis)
  {
    levels = Blur(levels, axis, static_cast<float>(0.125 / std::pow(m_Grey.GetSpacing()[axis], 2)));
  }
  Patch<N> inside(wider, 1);
  float *  to = inside.Channel(0);
  wider.ForEach([&](const Index<N> & pixel) {
    const Owner<N> & owner = owners[pixel];
    const bool       isOut = owner.stretch == nullptr || (m_KeepsToMask && !m_Grey.IsOpen(pixel));
    *to++ = isOut ? Outside : static_cast<float>(Weigh(m_Grey, m_Sign, levels, pixel, owner));
  });
  return inside;
}

template <std::size_t N>
Interior<N>
Lumen<N>::GetInterior() const
{
  Interior<N> interior;
  interior.spacing = m_Grey.GetSpacing();
  interior.inside = [this](const Position<N> & index) -> double {
    const Index<N> corner = GetCorner(index, m_Blocks.GetWhole());
    // A vessel runs on a little beyond the image, but no line may drift there.
    const Position<N> beyond = m_Grey.Between(ToPosition(corner), index);
    const double      away = m_Blocks.GetWhole().Contains(NearestIndex(index)) ? 0.0 : Norm(beyond);
    return m_Blocks.Get(corner).Sample(index) - 0.01 * away * away;
  };
  return interior;
}

template <std::size_t N>
std::vector<Index<N>>
Lumen<N>::ListPixels(const Runtime & runtime) const
{
  const auto compute = [this](std::int64_t item) { m_Blocks.Get(m_Occupied[item]); };
  runtime.ParallelFor(static_cast<std::int64_t>(m_Occupied.size()), compute, 0.0, 1.0);
  std::vector<Index<N>> pixels;
  for (const Index<N> & member : m_Occupied)
  {
    const Patch<N> & inside = m_Blocks.Get(member);
    m_Blocks.Split(inside.GetBox()).front().ForEach([&](const Index<N> & pixel) {
      if (*inside.At(pixel) > 0.0F)
      {
        pixels.push_back(pixel);
      }
    });
  }
  return pixels;
}

template class Lumen<2>;
template class Lumen<3>;

} // namespace fmlbr::detail
