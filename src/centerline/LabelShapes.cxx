#include "LabelShapes.h"

#include <stdexcept>
#include <string>
#include <unordered_map>

namespace fmlbr::detail
{
namespace
{

[[noreturn]] void
RefuseGrey(const char * sign)
{
  throw std::invalid_argument(std::string("The image is grey, and no mask or label map: ") + sign +
                              ". Threshold it first, or find its vessels with segment or trace.");
}

template <std::size_t N>
Index<N>
ToIndex(std::int64_t pixel, const Index<N> & size)
{
  Index<N> index{};
  for (std::size_t axis = 0; axis < N; pixel /= size[axis++])
  {
    index[axis] = pixel % size[axis];
  }
  return index;
}

/** A label has pixels that touch no other label. Most of the levels of a grey image, or of a mask with a blurred edge,
 * have hardly any. A sample tells, before the runs of a large scan could fill the memory. */
template <std::size_t N>
bool
LooksGrey(const LabelMap<N> & map)
{
  const std::int64_t              count = CountPixels(map.size);
  const std::int64_t              stride = count / 100000 + 1;
  std::unordered_map<double, int> balances;
  for (std::int64_t start = 0; start < count; start += stride)
  {
    // The jitter keeps the samples from lining up with the rows.
    const auto         jitter = (static_cast<std::uint64_t>(start) * 0x9E3779B97F4A7C15U >> 32) % stride;
    const std::int64_t pixel = std::min(start + static_cast<std::int64_t>(jitter), count - 1);
    const double       value = map.getValue(pixel);
    if (value == 0.0 || std::isnan(value))
    {
      continue;
    }
    const Index<N> index = ToIndex(pixel, map.size);
    bool           touches = false;
    std::int64_t   step = 1;
    for (std::size_t axis = 0; axis < N; step *= map.size[axis++])
    {
      for (const int side : { -1, 1 })
      {
        const bool   exists = index[axis] + side >= 0 && index[axis] + side < map.size[axis];
        const double other = exists ? map.getValue(pixel + side * step) : 0.0;
        touches = touches || (other != 0.0 && other != value);
      }
    }
    balances[value] += touches ? 1 : -9;
  }
  const auto mixed = static_cast<std::size_t>(
    std::count_if(balances.begin(), balances.end(), [](const auto & entry) { return entry.second > 0; }));
  return mixed >= 8 && 4 * mixed > 3 * balances.size();
}

} // namespace

template <std::size_t N>
LabelShapes<N>
SplitLabels(const LabelMap<N> & map, const Runtime & runtime)
{
  if (LooksGrey(map))
  {
    RefuseGrey("its values change from pixel to pixel");
  }
  using Run = typename LabelMap<N>::Run;
  const std::int64_t            rows = CountPixels(map.size) / map.size[0];
  const std::int64_t            count = std::min<std::int64_t>(rows, 64);
  std::vector<std::vector<Run>> blocks(count);
  const auto                    scan = [&](std::int64_t block) {
    for (std::int64_t row = rows * block / count; row < rows * (block + 1) / count; ++row)
    {
      map.listRuns(row, blocks[block]);
    }
  };
  runtime.ParallelFor(count, scan, 0.0, 0.0);

  std::map<double, std::vector<Index<N>>> voxels;
  for (const std::vector<Run> & runs : blocks)
  {
    for (const Run & run : runs)
    {
      if (!std::isfinite(run.value))
      {
        throw std::invalid_argument("The mask holds NaN or infinity, which is no label: set those pixels to 0.");
      }
      std::vector<Index<N>> & list = voxels[run.value];
      Index<N>                voxel = ToIndex(run.first, map.size);
      for (std::int64_t i = 0; i < run.count; ++i, ++voxel[0])
      {
        list.push_back(voxel);
      }
    }
  }
  LabelShapes<N> shapes;
  for (auto & [value, list] : voxels)
  {
    const bool isLabel = value == std::floor(value) && std::abs(value) < 0x1p53;
    if (!isLabel && voxels.size() > 1)
    {
      RefuseGrey("it has values that are not whole numbers under 2^53");
    }
    shapes[isLabel ? static_cast<std::int64_t>(value) : 1].voxels = std::move(list);
  }
  return shapes;
}

template <std::size_t N>
LabelShapes<N>
SelectLabels(LabelShapes<N> shapes, const std::vector<std::int64_t> & wanted, bool merge)
{
  if (shapes.empty())
  {
    throw std::invalid_argument("The mask is empty: every pixel is 0. Give one in which the shape is not 0.");
  }
  for (const std::int64_t label : wanted)
  {
    if (shapes.count(label) == 0)
    {
      std::string present;
      for (auto entry = shapes.begin(); entry != shapes.end() && present.size() < 100; ++entry)
      {
        present += (present.empty() ? "" : ", ") + std::to_string(entry->first);
      }
      throw std::invalid_argument("The image has no label " + std::to_string(label) + ": choose from " + present +
                                  (present.size() < 100 ? "." : " and so on."));
    }
  }
  LabelShapes<N> selected;
  for (auto & [label, shape] : shapes)
  {
    if (wanted.empty() || std::count(wanted.begin(), wanted.end(), label) > 0)
    {
      const auto [entry, isNew] = selected.try_emplace(merge ? 0 : label, std::move(shape));
      if (!isNew)
      {
        // try_emplace has then left the shape as it was.
        const std::vector<Index<N>> & more = shapes.at(label).voxels;
        entry->second.voxels.insert(entry->second.voxels.end(), more.begin(), more.end());
      }
    }
  }
  return selected;
}

template LabelShapes<2>
SplitLabels(const LabelMap<2> &, const Runtime &);
template LabelShapes<3>
SplitLabels(const LabelMap<3> &, const Runtime &);
template LabelShapes<2>
SelectLabels(LabelShapes<2>, const std::vector<std::int64_t> &, bool);
template LabelShapes<3>
SelectLabels(LabelShapes<3>, const std::vector<std::int64_t> &, bool);

} // namespace fmlbr::detail
