#ifndef TestFields_h
#define TestFields_h

#include "fmlbr/Solver.h"
#include "Tensor.h"

#include <random>
#include <thread>

namespace fmlbr::detail::testing
{

inline constexpr double Pi = 3.14159265358979323846;

/** A field given by a formula, in which the zero tensor is a wall. */
template <std::size_t N>
class FormulaField : public MetricField<N>
{
public:
  using Formula = std::function<Tensor<N>(const Index<N> &)>;

  FormulaField(const Index<N> & size, Formula formula, std::size_t parameters = 0)
    : At(std::move(formula))
    , m_Size(size)
    , m_Parameters(parameters)
  {}

  Index<N>
  GetSize() const override
  {
    return m_Size;
  }

  std::size_t
  GetParameterDimension() const override
  {
    return m_Parameters;
  }

  std::optional<double>
  GetAnisotropyBound() const override
  {
    return bound;
  }

  void
  Read(const Index<N> & first, int count, double * tensors) const override
  {
    reads += count;
    for (Index<N> pixel = first; pixel[0] < first[0] + count; ++pixel[0])
    {
      const Tensor<N> tensor = At(pixel);
      for (std::size_t i = 0; i < N; ++i)
      {
        for (std::size_t j = i; j < (i < N - m_Parameters ? N - m_Parameters : N); ++j)
        {
          *tensors++ = tensor(i, j);
        }
      }
    }
  }

  Formula                           At;
  std::optional<double>             bound;
  mutable std::atomic<std::int64_t> reads{ 0 };

private:
  Index<N>    m_Size;
  std::size_t m_Parameters;
};

/** A step costs `along` in the given direction and `across` at right angles to it. */
template <std::size_t N>
Tensor<N>
MakeTensor(const Position<N> & direction, double along, double across = 1.0)
{
  Tensor<N> tensor;
  for (std::size_t i = 0; i < N; ++i)
  {
    for (std::size_t j = i; j < N; ++j)
    {
      tensor(i, j) = (i == j ? across * across : 0.0) +
                     (along * along - across * across) * direction[i] * direction[j] / Dot(direction, direction);
    }
  }
  return tensor;
}

template <std::size_t N>
Tensor<N>
MakeIsotropic(double cost)
{
  return MakeTensor<N>({ 1.0 }, cost, cost);
}

/** Random axes, with an anisotropy of `kappa`; the middle eigenvalue lies anywhere between. */
template <std::size_t N>
Tensor<N>
MakeRandomTensor(std::mt19937_64 & random, double kappa)
{
  std::normal_distribution<double>       normal;
  std::uniform_real_distribution<double> uniform;
  std::array<Position<N>, N>             axes{};
  Tensor<N>                              tensor;
  for (std::size_t k = 0; k < N; ++k)
  {
    std::generate(axes[k].begin(), axes[k].end(), [&] { return normal(random); });
    for (std::size_t earlier = 0; earlier < k; ++earlier)
    {
      axes[k] = AddScaled(axes[k], -Dot(axes[k], axes[earlier]), axes[earlier]);
    }
    axes[k] = AddScaled(Position<N>{}, 1 / Norm(axes[k]), axes[k]);
    const double eigenvalue = std::pow(kappa, k == 0 ? -2.0 : (k == 1 ? 0.0 : -2 * uniform(random)));
    for (std::size_t i = 0; i < N; ++i)
    {
      for (std::size_t j = i; j < N; ++j)
      {
        tensor(i, j) += eigenvalue * axes[k][i] * axes[k][j];
      }
    }
  }
  return tensor;
}

/** Draws a tensor for each pixel once, and gives it back as a formula. */
template <std::size_t N>
typename FormulaField<N>::Formula
Tabulate(const Index<N> & size, const typename FormulaField<N>::Formula & draw)
{
  auto table = std::make_shared<std::vector<Tensor<N>>>();
  ForEachPixel(size, [&](const Index<N> & pixel) { table->push_back(draw(pixel)); });
  return [table, size](const Index<N> & pixel) { return (*table)[LinearIndex(pixel, size)]; };
}

/** A fast direction that turns smoothly, by about a radian in `period` pixels. */
template <std::size_t N>
Tensor<N>
MakeTurning(const Position<N> & at, double kappa, double period)
{
  Position<N> direction{};
  for (std::size_t i = 0; i < N; ++i)
  {
    direction[i] = std::sin(at[(i + 1) % N] / period + 1.3 * static_cast<double>(i) + 0.4) + (i == 0 ? 1.2 : 0.0);
  }
  return MakeTensor(direction, 1 / kappa);
}

inline Runtime
MakeThreads(unsigned int count)
{
  Runtime runtime;
  runtime.threads = count;
  runtime.launch = [](unsigned int workers, const std::function<void(unsigned int)> & work) {
    std::vector<std::thread> threads;
    for (unsigned int worker = 1; worker < workers; ++worker)
    {
      threads.emplace_back(work, worker);
    }
    work(0);
    for (std::thread & thread : threads)
    {
      thread.join();
    }
  };
  return runtime;
}

template <std::size_t N>
std::unique_ptr<Solver<N>>
Solve(const MetricField<N> &           field,
      const std::vector<Position<N>> & seeds,
      const SolverSettings<N> &        settings = {},
      const Runtime &                  runtime = {})
{
  auto solver = Solver<N>::Create(field, settings, runtime);
  for (const Position<N> & seed : seeds)
  {
    solver->AddSeed(seed);
  }
  solver->Advance();
  return solver;
}

template <std::size_t N>
std::vector<double>
ListValues(const Solver<N> & solver, const Index<N> & size)
{
  std::vector<double> values;
  ForEachPixel(size, [&](const Index<N> & pixel) { values.push_back(solver.GetValue(pixel)); });
  return values;
}

} // namespace fmlbr::detail::testing

#endif
