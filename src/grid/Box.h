#ifndef fmlbr_Box_h
#define fmlbr_Box_h

#include "fmlbr/Grid.h"

#include <algorithm>

namespace fmlbr::detail
{

template <std::size_t N>
constexpr Index<N>
FilledIndex(std::int64_t value)
{
  Index<N> index{};
  for (std::int64_t & entry : index)
  {
    entry = value;
  }
  return index;
}

/** The pixels or tiles from `first` to `last`, both included. */
template <std::size_t N>
struct Box
{
  Index<N> first{};
  Index<N> last{};

  bool
  Contains(const Index<N> & index) const
  {
    bool inside = true;
    for (std::size_t i = 0; i < N; ++i)
    {
      inside &= first[i] <= index[i] && index[i] <= last[i];
    }
    return inside;
  }

  static Box
  OfSize(const Index<N> & size)
  {
    return { {}, Subtract(size, FilledIndex<N>(1)) };
  }

  Index<N>
  GetSize() const
  {
    return Add(Subtract(last, first), FilledIndex<N>(1));
  }

  Box
  Grown(const Index<N> & margin) const
  {
    return { Subtract(first, margin), Add(last, margin) };
  }

  Index<N>
  Clamp(Index<N> pixel) const
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      pixel[i] = std::clamp(pixel[i], first[i], last[i]);
    }
    return pixel;
  }

  /** The overlap with another box, or that box's nearest face. */
  Box
  Within(const Box & other) const
  {
    return { other.Clamp(first), other.Clamp(last) };
  }

  template <typename TVisitor>
  void
  ForEach(TVisitor && visit) const
  {
    ForEachIndex(first, last, visit);
  }
};

/** Calls visit(first, count) for each row of a box. */
template <std::size_t N, typename TVisitor>
void
ForEachRow(Box<N> box, TVisitor && visit)
{
  const auto count = static_cast<int>(box.last[0] - box.first[0] + 1);
  box.last[0] = box.first[0];
  ForEachIndex(box.first, box.last, [&](const Index<N> & first) { visit(first, count); });
}

} // namespace fmlbr::detail

#endif
