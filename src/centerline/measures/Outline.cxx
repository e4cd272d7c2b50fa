#include "measures/Outline.h"

#include <algorithm>

namespace fmlbr::detail
{
namespace
{

struct Sample
{
  Position<2> place;
  double      value;
};

/** Follows a border with the inside on its left, from the edge between two samples, until it is back on that edge.
 * It walks through triangles, which unlike squares are never ambiguous. */
Outline
FollowBorder(const std::function<double(const Position<2> &)> & inside, Sample in, Sample out, double reach)
{
  const Position<2> firstIn = in.place;
  const Position<2> firstOut = out.place;
  // The third corner of the triangle that is being left. The lattice is one of equilateral triangles, in coordinates
  // along two of their sides, which keeps them whole numbers.
  Position<2> behind{ in.place[0] + 1, -1 };
  const auto  toPlane = [](const Position<2> & place) {
    return Position<2>{ place[0] + place[1] / 2, place[1] * std::sqrt(0.75) };
  };
  Outline outline;
  do
  {
    outline.push_back(toPlane(AddScaled(in.place, in.value / (in.value - out.value), Subtract(out.place, in.place))));
    if (!(Dot(outline.back(), outline.back()) < reach * reach))
    {
      return {};
    }
    const Position<2> ahead = Subtract(Add(in.place, out.place), behind);
    const double      value = inside(toPlane(ahead));
    Sample &          replaced = value > 0 ? in : out;
    behind = replaced.place;
    replaced = { ahead, value };
  } while (in.place != firstIn || out.place != firstOut);
  return outline;
}

/** Each pass blurs over a variance of half a side squared, and moves each corner one place on in the list. */
void
Blur(Outline & outline, std::size_t passes)
{
  for (std::size_t half = 0; half < 2 * passes; ++half)
  {
    Position<2> last = outline.back();
    for (Position<2> & corner : outline)
    {
      const Position<2> middle = AddScaled({}, 0.5, Add(last, corner));
      last = corner;
      corner = middle;
    }
  }
}

} // namespace

Outline
TraceOutline(const std::function<double(const Position<2> &)> & inside, double reach)
{
  Sample last{ {}, inside({}) };
  while (last.place[0] < reach)
  {
    const Position<2> place{ last.place[0] + 1, 0 };
    const Sample      next{ place, inside(place) };
    if (last.value > 0 && !(next.value > 0))
    {
      // The border of a hole runs clockwise, and the search goes on beyond it.
      if (Outline outline = FollowBorder(inside, last, next, reach); outline.empty() || GetArea(outline) > 0)
      {
        return outline;
      }
    }
    last = next;
  }
  return {};
}

double
GetArea(const Outline & outline)
{
  double twice = 0;
  for (std::size_t i = 0, last = outline.size() - 1; i < outline.size(); last = i++)
  {
    twice += outline[last][0] * outline[i][1] - outline[i][0] * outline[last][1];
  }
  return twice / 2;
}

double
GetPerimeter(const Outline & outline)
{
  double perimeter = 0;
  for (std::size_t i = 0, last = outline.size() - 1; i < outline.size(); last = i++)
  {
    perimeter += Norm(Subtract(outline[i], outline[last]));
  }
  return perimeter;
}

void
SmoothOutline(Outline & outline, double length)
{
  const auto countPasses = [&] {
    // A longer blur would leave nothing of the outline, and one of a speck would never end.
    const double share = std::min(0.25, length / GetPerimeter(outline));
    return std::lround(2 * std::pow(share * static_cast<double>(outline.size()), 2));
  };
  // Half as many corners need a quarter of the passes.
  constexpr std::size_t fewestCorners = 32;
  while (outline.size() >= 2 * fewestCorners && countPasses() > 8)
  {
    Blur(outline, 1);
    for (std::size_t i = 0; 2 * i < outline.size(); ++i)
    {
      outline[i] = outline[2 * i];
    }
    outline.resize((outline.size() + 1) / 2);
  }
  // A blur also shrinks and rounds the outline. A second one shows by how much, and that is given back.
  const std::size_t passes = countPasses();
  Blur(outline, passes);
  Outline twice = outline;
  Blur(twice, passes);
  for (std::size_t i = 0; i < outline.size(); ++i)
  {
    outline[i] = Subtract(Add(outline[i], outline[i]), twice[(i + passes) % twice.size()]);
  }
}

Widths
GetWidths(const Outline & outline)
{
  static const std::array<Widths, 2> directions = [] {
    std::array<Widths, 2> table{};
    for (std::size_t i = 0; i < table[0].size(); ++i)
    {
      const double angle = std::acos(-1.0) * static_cast<double>(i) / static_cast<double>(table[0].size());
      table[0][i] = static_cast<float>(std::cos(angle));
      table[1][i] = static_cast<float>(std::sin(angle));
    }
    return table;
  }();
  Widths low;
  Widths high;
  low.fill(HUGE_VALF);
  high.fill(-HUGE_VALF);
  for (const auto & [x, y] : outline)
  {
    for (std::size_t i = 0; i < low.size(); ++i)
    {
      const float along = static_cast<float>(x) * directions[0][i] + static_cast<float>(y) * directions[1][i];
      low[i] = std::min(low[i], along);
      high[i] = std::max(high[i], along);
    }
  }
  return Subtract(high, low);
}

} // namespace fmlbr::detail
