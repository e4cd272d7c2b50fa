#include "VesselMetric.h"

#include <sstream>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** The speed where there is no vessel; along the clearest it nears 1. In a projection, vessels often fade from view. */
template <std::size_t N>
constexpr double BackgroundSpeed = N == 2 ? 0.006 : 0.001;

/** In any direction: a branch has to cross the lumen of its trunk. */
constexpr double LumenSpeed = 0.2;

/** The evidence at which the speed levels off, so that a strong vessel does not draw paths out of a faint one. */
template <std::size_t N>
constexpr double Saturation = N == 2 ? 2.5 : 2.0;

/** Beyond that the speed still rises gently, which keeps paths near the axis. */
template <std::size_t N>
constexpr double Rise = N == 2 ? 0.4 : 1.0;

/** A step to the next radius costs as much as this many radii along the vessel. */
constexpr double RadiusStep = 1.0;

/** Writes the tensor for steps of these lengths along the axes, and returns the squared cost along the vessel. */
template <std::size_t N>
double
WriteTensor(const Cell<N> & cell, double evidence, double anisotropy, const Position<N> & step, double * tensor)
{
  const double cube = evidence * evidence * evidence;
  const double lumen = cell.lumen * (1.0 / Cell<N>::LumenScale);
  const double least = BackgroundSpeed<N> * (1.0 + 0.95 * std::min(lumen, 0.0)) + LumenSpeed * std::max(lumen, 0.0);
  const double speed =
    least + cube * evidence / ((Saturation<N> * Saturation<N> * Saturation<N> + cube) * (evidence + Rise<N>));
  // In the background the axis means nothing, and the ratio goes to 1.
  const double ratio = 1.0 + (anisotropy - 1.0) * std::min(1.0, evidence);
  const double sideways = std::max(speed / ratio, least);
  const double along = 1.0 / (speed * speed);
  const double across = 1.0 / (sideways * sideways);
  const double gain = (along - across) * (1.0 / Cell<N>::AxisScale);
  for (std::size_t i = 0, k = 0; i < N; ++i)
  {
    for (std::size_t j = i; j < N; ++j, ++k)
    {
      tensor[k] = ((i == j ? across : 0.0) + gain * cell.axis[k]) * step[i] * step[j];
    }
  }
  return along;
}

/** Calls visit(first pixel, count, cells) for every row of every block, and keeps none. */
template <std::size_t N>
void
ForEachRowOfCells(const VesselField<N> &                                              field,
                  const Runtime &                                                     runtime,
                  const std::function<void(const Index<N> &, int, const Cell<N> *)> & visit)
{
  const auto boxes = field.ListBlocks();
  const auto work = [&](std::int64_t item) {
    auto cells = field.ComputeCells(boxes[item]);
    boxes[item].ForEachRow([&](const Index<N> & row) { visit(row, static_cast<int>(cells.size[0]), &cells[row]); });
  };
  runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), work, 0.0, 1.0);
}

} // namespace

void
CheckAnisotropy(double anisotropy)
{
  if (std::isnan(anisotropy) || anisotropy < 1.0 || anisotropy > 20.0)
  {
    std::ostringstream message;
    message << "The anisotropy is " << anisotropy << ", but must be from 1 to 20.";
    throw std::invalid_argument(message.str());
  }
}

template <std::size_t N, std::size_t M>
VesselMetric<N, M>::VesselMetric(const VesselField<N> &                field,
                                 double                                anisotropy,
                                 std::function<bool(const Index<N> &)> isOpen)
  : m_Field(field)
  , m_Anisotropy(anisotropy)
  , m_IsOpen(std::move(isOpen))
{}

template <std::size_t N, std::size_t M>
Index<M>
VesselMetric<N, M>::GetSize() const
{
  Index<M> size{};
  size.back() = static_cast<std::int64_t>(m_Field.CountRadii());
  std::copy_n(m_Field.GetGrey().GetSize().begin(), N, size.begin());
  return size;
}

template <std::size_t N, std::size_t M>
void
VesselMetric<N, M>::Read(const Index<M> & first, int count, double * tensors) const
{
  constexpr std::size_t components = CountComponents(N) + M - N;

  const GreyImage<N> & grey = m_Field.GetGrey();
  Index<N>             pixel{};
  std::copy_n(first.begin(), N, pixel.begin());
  for (int i = 0; i < count; ++i, ++pixel[0], tensors += components)
  {
    if (!grey.IsOpen(pixel) || (m_IsOpen && !m_IsOpen(pixel)))
    {
      std::fill_n(tensors, components, 0.0);
      continue;
    }
    const Cell<N> & cell = m_Field.At(pixel);
    if constexpr (M == N)
    {
      WriteTensor(cell, cell.evidence, m_Anisotropy, grey.GetSpacing(), tensors);
    }
    else
    {
      const double fit = m_Field.GetFit(pixel, first[N]);
      const double along = WriteTensor(cell, cell.evidence * fit * fit, m_Anisotropy, grey.GetSpacing(), tensors);
      const double step = RadiusStep * m_Field.GetRadius(static_cast<double>(first[N]));
      tensors[components - 1] = along * step * step;
    }
  }
}

template <std::size_t N, std::size_t M>
std::optional<double>
VesselMetric<N, M>::GetAnisotropyBound() const
{
  const Position<N> & spacing = m_Field.GetGrey().GetSpacing();
  // The rounding of the axis adds a little.
  return m_Anisotropy == 1.0 ? 1.0 : 1.05 * m_Anisotropy * *std::max_element(spacing.begin(), spacing.end());
}

template <std::size_t N>
Appearance
ComputeTubularity(const Scan<N> &    scan,
                  const Appearance & given,
                  const Runtime &    runtime,
                  float *            score,
                  float *            radius)
{
  const Scene<N>       scene(scan, given);
  const VesselField<N> field(scene, scene.Survey(runtime));
  ForEachRowOfCells<N>(field, runtime, [&](Index<N> pixel, int count, const Cell<N> * cells) {
    const std::int64_t first = LinearIndex(pixel, scan.size);
    for (int i = 0; i < count; ++i, ++pixel[0])
    {
      score[first + i] = scene.GetGrey().IsOpen(pixel) ? cells[i].evidence / (cells[i].evidence + 1.0F) : 0.0F;
      radius[first + i] = static_cast<float>(cells[i].GetRadius() * scene.GetGrey().GetLengthUnit());
    }
  });
  return scene.Describe(field.GetLook());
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
  const Scene<N>       scene(scan, given);
  const VesselField<N> field(scene, scene.Survey(runtime));
  ForEachRowOfCells<N>(field, runtime, [&](Index<N> pixel, int count, const Cell<N> * cells) {
    const std::int64_t                                        first = LinearIndex(pixel, scan.size);
    std::array<double, (CountComponents(N) << BlockShift<N>)> tensors{};
    for (int i = 0; i < count; ++i, ++pixel[0])
    {
      const Cell<N> cell = scene.GetGrey().IsOpen(pixel) ? cells[i] : Cell<N>{};
      WriteTensor(cell, cell.evidence, anisotropy, ToPosition(FilledIndex<N>(1)), &tensors[i * CountComponents(N)]);
    }
    write(first, count, tensors.data());
  });
  return scene.Describe(field.GetLook());
}

template class VesselMetric<2>;
template class VesselMetric<3>;
template class VesselMetric<2, 3>;
template class VesselMetric<3, 4>;
template Appearance
ComputeTubularity(const Scan<2> &, const Appearance &, const Runtime &, float *, float *);
template Appearance
ComputeTubularity(const Scan<3> &, const Appearance &, const Runtime &, float *, float *);
template Appearance
ComputeVesselMetric(const Scan<2> &, const Appearance &, double, const Runtime &, const TensorWriter &);
template Appearance
ComputeVesselMetric(const Scan<3> &, const Appearance &, double, const Runtime &, const TensorWriter &);

} // namespace fmlbr::detail
