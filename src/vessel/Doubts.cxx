#include "Doubts.h"

namespace fmlbr::detail
{

std::vector<Span>
ListSpans(std::size_t count, const std::function<bool(std::size_t)> & holds)
{
  std::vector<Span> spans;
  for (std::size_t i = 0; i < count; ++i)
  {
    if (holds(i))
    {
      if (spans.empty() || spans.back()[1] + 1 < i)
      {
        spans.push_back({ i, i });
      }
      spans.back()[1] = i;
    }
  }
  return spans;
}

void
DoubtPolarity(const Look & look, std::vector<Doubt> & doubts)
{
  if (look.isPolarityClose)
  {
    doubts.push_back({ -1, 0, 0, reason::Polarity });
  }
}

template <std::size_t N>
void
DoubtLeaks(const std::vector<Tube<N>> & tubes, double greatestRadius, std::vector<Doubt> & doubts)
{
  // For each branch, the greatest radius on the way to it, and the least that came after one twice as great.
  std::vector<std::array<double, 2>> upstream;
  std::pair<double, std::size_t>     worst{ 0.0, 0 };
  for (const Tube<N> & tube : tubes)
  {
    std::vector<double> radii = tube.radii;
    const double        radius = GetQuantile(radii, 0.5);
    const auto [widest, neck] = tube.parent < 0 ? std::array{ 0.0, greatestRadius } : upstream[tube.parent];
    if (radius > std::min(3.0 * neck, 2.0 * greatestRadius))
    {
      worst = std::max(worst, { radius, upstream.size() });
    }
    upstream.push_back({ std::max(widest, radius), 2.0 * radius < widest ? std::min(neck, radius) : neck });
  }
  if (worst.first > 0.0)
  {
    doubts.push_back({ static_cast<int>(worst.second), 0, tubes[worst.second].points.size() - 1, reason::Leak });
  }
}

void
DoubtMesh(const std::vector<Tube<3>> & tubes, double leastRadius, std::vector<Doubt> & doubts)
{
  std::vector<std::pair<double, std::size_t>> loops;
  for (std::size_t k = 0; k < tubes.size(); ++k)
  {
    if (const double radius = tubes[k].radii[tubes[k].radii.size() / 2]; tubes[k].closesLoop && radius > leastRadius)
    {
      loops.emplace_back(radius, k);
    }
  }
  // The arteries of the brain make up to three.
  if (loops.size() > 3)
  {
    const std::size_t widest = std::max_element(loops.begin(), loops.end())->second;
    doubts.push_back({ static_cast<int>(widest), 0, tubes[widest].points.size() - 1, reason::Mesh });
  }
}

template void
DoubtLeaks(const std::vector<Tube<2>> &, double, std::vector<Doubt> &);
template void
DoubtLeaks(const std::vector<Tube<3>> &, double, std::vector<Doubt> &);

} // namespace fmlbr::detail
