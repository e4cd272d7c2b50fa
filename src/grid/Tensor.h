#ifndef fmlbr_Tensor_h
#define fmlbr_Tensor_h

#include "fmlbr/MetricField.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace fmlbr::detail
{

/** A symmetric matrix, stored as its upper triangle row by row, as ITK does. */
template <std::size_t D>
struct Tensor
{
  std::array<double, CountComponents(D)> components{};

  static constexpr std::size_t
  Locate(std::size_t i, std::size_t j)
  {
    return i <= j ? i * (2 * D - i - 1) / 2 + j : j * (2 * D - j - 1) / 2 + i;
  }

  template <typename T>
  static Tensor
  Load(const T * packed)
  {
    Tensor tensor;
    for (std::size_t i = 0; i < CountComponents(D); ++i)
    {
      tensor.components[i] = static_cast<double>(packed[i]);
    }
    return tensor;
  }

  double
  operator()(std::size_t i, std::size_t j) const
  {
    return components[Locate(i, j)];
  }

  double &
  operator()(std::size_t i, std::size_t j)
  {
    return components[Locate(i, j)];
  }

  Position<D>
  Apply(const Position<D> & vector) const
  {
    Position<D> image{};
    for (std::size_t i = 0; i < D; ++i)
    {
      image[i] = (*this)(i, 0) * vector[0];
      for (std::size_t j = 1; j < D; ++j)
      {
        image[i] += (*this)(i, j) * vector[j];
      }
    }
    return image;
  }

  double
  Product(const Position<D> & u, const Position<D> & v) const
  {
    return Dot(u, Apply(v));
  }

  double
  Length(const Position<D> & vector) const
  {
    return std::sqrt(std::max(0.0, Product(vector, vector)));
  }

  double
  Trace() const
  {
    double trace = 0.0;
    for (std::size_t i = 0; i < D; ++i)
    {
      trace += (*this)(i, i);
    }
    return trace;
  }

  bool
  IsDiagonal() const
  {
    bool diagonal = true;
    for (std::size_t i = 0; i < D; ++i)
    {
      for (std::size_t j = i + 1; j < D; ++j)
      {
        diagonal &= (*this)(i, j) == 0.0;
      }
    }
    return diagonal;
  }

  /** The inverse, if the matrix is finite and positive definite.
   * Elimination keeps its digits at anisotropies where a determinant by cofactors has lost them all. */
  std::optional<Tensor>
  Invert() const
  {
    Tensor swept = *this;
    bool   definite = true;
    Sweep(swept, definite, std::make_index_sequence<D>());
    for (double & component : swept.components)
    {
      component = -component;
    }
    return definite ? std::optional<Tensor>(swept) : std::nullopt;
  }

private:
  template <std::size_t... VPivots>
  static void
  Sweep(Tensor & m, bool & definite, std::index_sequence<VPivots...>)
  {
    (SweepOn<VPivots>(m, definite), ...);
  }

  template <std::size_t K>
  static void
  SweepOn(Tensor & m, bool & definite)
  {
    definite &= m(K, K) >= std::numeric_limits<double>::min() && m(K, K) <= std::numeric_limits<double>::max();
    const double reciprocal = 1.0 / m(K, K);
    Position<D>  column{};
    for (std::size_t i = 0; i < D; ++i)
    {
      column[i] = m(i, K);
    }
    for (std::size_t i = 0; i < D; ++i)
    {
      for (std::size_t j = i; j < D; ++j)
      {
        m(i, j) -= column[i] * reciprocal * column[j];
      }
    }
    for (std::size_t i = 0; i < D; ++i)
    {
      m(i, K) = column[i] * reciprocal;
    }
    m(K, K) = -reciprocal;
  }
};

/** The whole matrix of a pixel whose blocks are packed as MetricField gives them. */
template <std::size_t N, typename T>
Tensor<N>
UnpackBlocks(const T * packed, std::size_t parameterDimension)
{
  const std::size_t spatial = N - parameterDimension;
  Tensor<N>         tensor;
  for (std::size_t i = 0; i < N; ++i)
  {
    for (std::size_t j = i; j < (i < spatial ? spatial : N); ++j)
    {
      tensor(i, j) = static_cast<double>(*packed++);
    }
  }
  return tensor;
}

/** The ratio of the longest to the shortest unit step: the paper's kappa. D is 2 or 3. */
template <std::size_t D>
double
ComputeAnisotropy(const Tensor<D> & tensor)
{
  // Largest eigenvalues only, of the tensor and of its inverse: the smallest would be lost to rounding.
  const auto largest = [](Tensor<D> m) {
    const double mean = m.Trace() / D;
    double       spread = 0.0;
    for (std::size_t i = 0; i < D; ++i)
    {
      for (std::size_t j = i; j < D; ++j)
      {
        m(i, j) = m(i, j) / mean - (i == j ? 1.0 : 0.0);
        spread += (i == j ? 1.0 : 2.0) * m(i, j) * m(i, j);
      }
    }
    if constexpr (D == 2)
    {
      return mean * (1.0 + std::sqrt(spread / 2));
    }
    else
    {
      const double radius = std::sqrt(spread / 6);
      const double determinant = m(0, 0) * (m(1, 1) * m(2, 2) - m(1, 2) * m(1, 2)) -
                                 m(0, 1) * (m(0, 1) * m(2, 2) - m(1, 2) * m(0, 2)) +
                                 m(0, 2) * (m(0, 1) * m(1, 2) - m(1, 1) * m(0, 2));
      const double cube = 2 * radius * radius * radius;
      return cube > 0 ? mean * (1 + 2 * radius * std::cos(std::acos(std::clamp(determinant / cube, -1.0, 1.0)) / 3))
                      : mean;
    }
  };
  const auto inverse = tensor.Invert();
  return inverse ? std::sqrt(largest(tensor) * largest(*inverse)) : std::numeric_limits<double>::infinity();
}

} // namespace fmlbr::detail

#endif
