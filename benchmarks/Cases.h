#ifndef Cases_h
#define Cases_h

#include "Tensor.h"

#include "itkImage.h"
#include "itkSymmetricSecondRankTensor.h"

#include <functional>

/** The metrics on which speed is measured. */
namespace fmlbr::benchmarks
{

template <unsigned int D>
using MetricImage = itk::Image<itk::SymmetricSecondRankTensor<float, D>, D>;

template <unsigned int D>
struct Case
{
  typename MetricImage<D>::Pointer metric;
  itk::Index<D>                    seed;
};

inline constexpr double Pi = 3.14159265358979323846;

/** A step costs `along` in the given direction, and `across` at right angles to it. */
template <std::size_t D>
struct Costs
{
  detail::Position<D> direction;
  double              along;
  double              across;
};

template <unsigned int D, typename TFormula>
Case<D>
Sample(const itk::Size<D> & size, double spacing, const itk::Index<D> & seed, const TFormula & costsAt)
{
  const auto metric = MetricImage<D>::New();
  metric->SetRegions(size);
  metric->SetSpacing(spacing);
  metric->Allocate();
  detail::Index<D> lengths{};
  std::copy(size.begin(), size.end(), lengths.begin());
  auto * tensor = metric->GetBufferPointer();
  detail::ForEachPixel(lengths, [&](const detail::Index<D> & pixel) {
    detail::Position<D> point{};
    for (unsigned int i = 0; i < D; ++i)
    {
      point[i] = spacing * static_cast<double>(pixel[i] - seed[i]);
    }
    const auto [direction, along, across] = costsAt(point);
    const double gain = (along * along - across * across) / detail::Dot(direction, direction);
    for (unsigned int i = 0; i < D; ++i)
    {
      for (unsigned int j = i; j < D; ++j)
      {
        (*tensor)(i, j) = static_cast<float>((i == j ? across * across : 0.0) + gain * direction[i] * direction[j]);
      }
    }
    ++tensor;
  });
  return { metric, seed };
}

/** The paper's test 2, where the anisotropy is 4. */
inline Case<2>
MakeSeismic(unsigned int side)
{
  const auto costsAt = [&](const detail::Position<2> & point) {
    return Costs<2>{ { 1.0, Pi / 2 * std::cos(4 * Pi * point[0]) }, 1.25, 5.0 };
  };
  return Sample<2>({ { side, side } }, 1.0 / (side - 1), { { side / 2, side / 2 } }, costsAt);
}

/** A fast direction that turns everywhere, with an anisotropy of 10. */
inline Case<3>
MakeSwirl(unsigned int side)
{
  const auto costsAt = [&](const detail::Position<3> & point) {
    const auto [x, y, z] = detail::Add(point, { Pi, Pi, Pi });
    const double a = std::sin(x) + 2 * std::cos(y + 0.3) + 0.1;
    const double b = std::sin(z + 0.7) + 0.5 * std::cos(x - y);
    return Costs<3>{ { std::cos(a) * std::cos(b), std::sin(a) * std::cos(b), std::sin(b) }, 0.1, 1.0 };
  };
  return Sample<3>({ { side, side, side } }, 2 * Pi / side, { { side / 2, side / 2, side / 2 } }, costsAt);
}

/** The paper's test 4: a thin helical tube, with an anisotropy of 50, in a Euclidean box. */
inline Case<3>
MakeHelix(unsigned int side)
{
  const auto costsAt = [](const detail::Position<3> & point) {
    constexpr double omega = 2.5 * Pi;
    const double     angle = std::atan2(point[1], point[0]);
    const double     t = (angle + 2 * Pi * std::round((omega * point[2] - angle) / (2 * Pi))) / omega;
    const bool       inside = std::hypot(std::hypot(point[0], point[1]) - 1, point[2] - t) <= 0.01;
    return Costs<3>{ { -omega * std::sin(angle), omega * std::cos(angle), 1.0 }, inside ? 0.02 : 1.0, 1.0 };
  };
  const double spacing = 2.2 / (side - 1);
  const auto   height = static_cast<unsigned int>(std::ceil(3 / spacing)) + 1;
  return Sample<3>({ { side, side, height } }, spacing, { { side / 2, side / 2, 0 } }, costsAt);
}

} // namespace fmlbr::benchmarks

#endif
