#include "VesselMetric.h"
#include "fmlbr/vessel/Vessels.h"

// The tubularity and the metric of a whole image.
namespace fmlbr::detail
{
namespace
{

/** Calls visit(first pixel, count, cells) for every row of every block, with masked cells empty, and keeps none. */
template <std::size_t N>
Appearance
ForEachRowOfCells(const Scan<N> &                                                 scan,
                  const Appearance &                                              given,
                  const Runtime &                                                 runtime,
                  const std::function<void(std::int64_t, int, const Cell<N> *)> & visit)
{
  const Scene<N>       scene(scan);
  const VesselField<N> field(scene, FindLook<N>(scene, given, {}, runtime));
  const auto           boxes = SplitIntoBlocks(Box<N>::OfSize(scan.size));
  const auto           work = [&](std::int64_t item) {
    auto cells = field.Compute(boxes[item]);
    boxes[item].ForEach([&](const Index<N> & pixel) {
      if (!scene.GetGrey().IsOpen(pixel))
      {
        cells[pixel] = {};
      }
    });
    ForEachRow(boxes[item],
               [&](const Index<N> & row, int count) { visit(LinearIndex(row, scan.size), count, &cells[row]); });
  };
  runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), work, 0.0, 1.0);
  return Describe(scene, field.GetLook());
}

} // namespace

template <std::size_t N>
Appearance
ComputeTubularity(const Scan<N> &    scan,
                  const Appearance & given,
                  const Runtime &    runtime,
                  float *            score,
                  float *            radius)
{
  const double unit = *std::min_element(scan.spacing.begin(), scan.spacing.end());
  return ForEachRowOfCells<N>(scan, given, runtime, [&](std::int64_t first, int count, const Cell<N> * cells) {
    for (int i = 0; i < count; ++i)
    {
      score[first + i] = cells[i].clearEvidence / (cells[i].clearEvidence + 1.0F);
      radius[first + i] = static_cast<float>(cells[i].radius * unit);
    }
  });
}

template <std::size_t N>
Appearance
ComputeVesselMetric(const Scan<N> &      scan,
                    const Appearance &   given,
                    double               anisotropy,
                    const Runtime &      runtime,
                    const TensorWriter & write)
{
  CheckAnisotropy(anisotropy);
  return ForEachRowOfCells<N>(scan, given, runtime, [&](std::int64_t first, int count, const Cell<N> * cells) {
    std::array<double, (CountComponents(N) << BlockShift<N>)> tensors{};
    for (int i = 0; i < count; ++i)
    {
      const Speeds speeds = GetSpeeds(cells[i], cells[i].evidence, {}, anisotropy);
      WriteTensor<N>(speeds, cells[i].axis, ToPosition(FilledIndex<N>(1)), &tensors[i * CountComponents(N)]);
    }
    write(first, count, tensors.data());
  });
}

template Appearance
ComputeTubularity(const Scan<2> &, const Appearance &, const Runtime &, float *, float *);
template Appearance
ComputeTubularity(const Scan<3> &, const Appearance &, const Runtime &, float *, float *);
template Appearance
ComputeVesselMetric(const Scan<2> &, const Appearance &, double, const Runtime &, const TensorWriter &);
template Appearance
ComputeVesselMetric(const Scan<3> &, const Appearance &, double, const Runtime &, const TensorWriter &);

} // namespace fmlbr::detail
