#include "Patch.h"

#include <optional>

namespace fmlbr::detail
{
namespace
{

/** Calls visit(from, to, stride) for each slab in which `axis` is the slowest. */
template <std::size_t N, typename TVisitor>
void
ForEachSlab(const Patch<N> & from, const Patch<N> & to, std::size_t axis, TVisitor && visit)
{
  const std::int64_t stride = from.GetStride(axis);
  const std::int64_t fromSlab = stride * from.GetBox().GetSize()[axis];
  const std::int64_t toSlab = stride * to.GetBox().GetSize()[axis];
  const std::int64_t slabs = to.GetCount() * static_cast<std::int64_t>(to.GetChannels()) / toSlab;
  for (std::int64_t slab = 0; slab < slabs; ++slab)
  {
    visit(from.Channel(0) + slab * fromSlab, to.Channel(0) + slab * toSlab, stride);
  }
}

template <std::size_t N>
Patch<N>
WithRange(const Patch<N> & patch, std::size_t axis, std::int64_t first, std::int64_t last)
{
  Box<N> box = patch.GetBox();
  box.first[axis] = first;
  box.last[axis] = last;
  return Patch<N>(box, patch.GetChannels());
}

float
Binomial(const float * first, std::int64_t stride)
{
  return (first[0] + first[4 * stride] + 4.0F * (first[stride] + first[3 * stride]) + 6.0F * first[2 * stride]) / 16.0F;
}

} // namespace

template <std::size_t N>
Patch<N>
Extend(Patch<N> inner, const Box<N> & box)
{
  const Box<N> & known = inner.GetBox();
  if (known.first == box.first && known.last == box.last)
  {
    return inner;
  }
  Patch<N>           outer(box, inner.GetChannels());
  const std::int64_t width = box.GetSize()[0];
  const std::int64_t length = known.GetSize()[0];
  const std::int64_t before = std::clamp<std::int64_t>(known.first[0] - box.first[0], 0, width - length);
  for (std::size_t channel = 0; channel < inner.GetChannels(); ++channel)
  {
    ForEachRow(box, [&](const Index<N> & row, int) {
      const float * from = inner.At(known.Clamp(row), channel);
      float *       to = outer.At(row, channel);
      to = std::copy_n(from, length, std::fill_n(to, before, from[0]));
      std::fill_n(to, width - length - before, from[length - 1]);
    });
  }
  return outer;
}

template <std::size_t N>
Patch<N>
Gather(const BlockCache<N, Patch<N>> & cache, const Box<N> & box, std::size_t channels)
{
  const Box<N> known = box.Within(cache.GetWhole());
  Patch<N>     patch(known, channels);
  for (const Box<N> & part : cache.Split(known))
  {
    const Patch<N> &   block = cache.Get(part.first);
    const std::int64_t length = part.GetSize()[0];
    for (std::size_t channel = 0; channel < patch.GetChannels(); ++channel)
    {
      ForEachRow(
        part, [&](const Index<N> & row, int) { std::copy_n(block.At(row, channel), length, patch.At(row, channel)); });
    }
  }
  return Extend(std::move(patch), box);
}

template <std::size_t N>
Patch<N>
Blur(const Patch<N> & patch, std::size_t axis, float side)
{
  Patch<N>           result = WithRange(patch, axis, patch.GetBox().first[axis] + 1, patch.GetBox().last[axis] - 1);
  const std::int64_t length = result.GetBox().GetSize()[axis];
  ForEachSlab(patch, result, axis, [&](const float * from, float * to, std::int64_t stride) {
    for (std::int64_t i = 0; i < length * stride; ++i)
    {
      to[i] = side * (from[i] + from[i + 2 * stride]) + (1.0F - 2.0F * side) * from[i + stride];
    }
  });
  return result;
}

template <std::size_t N>
Patch<N>
Dilate(const Patch<N> & patch, const Index<N> & reach)
{
  std::optional<Patch<N>> done;
  for (std::size_t axis = N; axis-- > 0;)
  {
    // Three windows side by side make one that is three times as long.
    for (std::int64_t have = 0, step = 1; have < reach[axis];
         have += step, step = std::min(2 * have + 1, reach[axis] - have))
    {
      const Patch<N> & source = done ? *done : patch;
      Patch<N> result = WithRange(source, axis, source.GetBox().first[axis] + step, source.GetBox().last[axis] - step);
      const std::int64_t length = result.GetBox().GetSize()[axis];
      ForEachSlab(source, result, axis, [&](const float * from, float * to, std::int64_t stride) {
        const std::int64_t shift = step * stride;
        for (std::int64_t i = 0; i < length * stride; ++i)
        {
          to[i] = std::max(std::max(from[i], from[i + shift]), from[i + 2 * shift]);
        }
      });
      done = std::move(result);
    }
  }
  return std::move(done).value();
}

template <std::size_t N>
Patch<N>
Halve(const Patch<N> & patch, std::size_t axis)
{
  Patch<N> result = WithRange(patch, axis, patch.GetBox().first[axis] / 2 + 1, patch.GetBox().last[axis] / 2 - 1);
  const std::int64_t length = result.GetBox().GetSize()[axis];
  ForEachSlab(patch, result, axis, [&](const float * from, float * to, std::int64_t stride) {
    if (stride == 1)
    {
      for (std::int64_t k = 0; k < length; ++k)
      {
        to[k] = Binomial(from + 2 * k, 1);
      }
      return;
    }
    for (std::int64_t k = 0; k < length; ++k)
    {
      for (std::int64_t i = 0; i < stride; ++i)
      {
        to[k * stride + i] = Binomial(from + 2 * k * stride + i, stride);
      }
    }
  });
  return result;
}

template <std::size_t N>
Patch<N>
Double(const Patch<N> & patch, std::size_t axis, std::int64_t first, std::int64_t last)
{
  Patch<N>           result = WithRange(patch, axis, first, last);
  const std::int64_t origin = patch.GetBox().first[axis];
  ForEachSlab(patch, result, axis, [&](const float * from, float * to, std::int64_t stride) {
    if (stride == 1)
    {
      for (std::int64_t k = first; k <= last; ++k)
      {
        *to++ = 0.5F * (from[(k >> 1) - origin] + from[((k + 1) >> 1) - origin]);
      }
      return;
    }
    for (std::int64_t k = first; k <= last; ++k, to += stride)
    {
      const float * below = from + (k / 2 - origin) * stride;
      const float * above = from + ((k + 1) / 2 - origin) * stride;
      for (std::int64_t i = 0; i < stride; ++i)
      {
        to[i] = 0.5F * (below[i] + above[i]);
      }
    }
  });
  return result;
}

template Patch<2>
Extend(Patch<2>, const Box<2> &);
template Patch<3>
Extend(Patch<3>, const Box<3> &);
template Patch<2>
Gather(const BlockCache<2, Patch<2>> &, const Box<2> &, std::size_t);
template Patch<3>
Gather(const BlockCache<3, Patch<3>> &, const Box<3> &, std::size_t);
template Patch<2>
Blur(const Patch<2> &, std::size_t, float);
template Patch<3>
Blur(const Patch<3> &, std::size_t, float);
template Patch<2>
Dilate(const Patch<2> &, const Index<2> &);
template Patch<2>
Halve(const Patch<2> &, std::size_t);
template Patch<3>
Dilate(const Patch<3> &, const Index<3> &);
template Patch<3>
Halve(const Patch<3> &, std::size_t);
template Patch<2>
Double(const Patch<2> &, std::size_t, std::int64_t, std::int64_t);
template Patch<3>
Double(const Patch<3> &, std::size_t, std::int64_t, std::int64_t);

} // namespace fmlbr::detail
