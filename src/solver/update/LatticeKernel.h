#ifndef fmlbr_LatticeKernel_h
#define fmlbr_LatticeKernel_h

#include "update/Ring.h"
#include "fmlbr/Solver.h"

#include <numeric>

namespace fmlbr::detail
{

/** The Hopf-Lax updates of a 2D or 3D pixel, in closed form.
 *
 * Each accepted vertex pushes its value to the pixels that listen to it, so an update reads nothing but the trial.
 * Lengths are kept relative to the pixel's own scale, so floats neither overflow nor depend on the unit. */
template <typename T, std::size_t D>
class LatticeKernel
{
public:
  using Value = T;
  static constexpr std::size_t A = D;
  static constexpr std::size_t B = 0;

  struct PlaneState
  {
    T                scale;
    std::array<T, 3> weights;
    std::array<T, 6> values;
  };
  using State = std::conditional_t<D == 2, PlaneState, RingState<T>>;

  explicit LatticeKernel(bool vectorize)
  {
    if constexpr (D == 3 && std::is_same_v<T, float>)
    {
      const RingSolver vectorSolver = vectorize ? FindVectorRingSolver() : nullptr;
      m_SolveRing = vectorSolver != nullptr ? vectorSolver : m_SolveRing;
    }
  }

  /** A pixel's tensor as the updates need it. An axis stencil is marked by a negative scale. */
  struct Coefficients
  {
    T                                 scale;
    std::array<T, CountComponents(D)> weights;
  };

  static Coefficients
  Prepare(const ProductStencil<D, 0> & stencil, const double * packed)
  {
    Coefficients coefficients{};
    const auto   metric = Tensor<D>::Load(packed);
    if (stencil.IsAxis())
    {
      double least = metric(0, 0);
      for (std::size_t i = 1; i < D; ++i)
      {
        least = std::min(least, metric(i, i));
      }
      coefficients.scale = -static_cast<T>(std::sqrt(least));
      for (std::size_t i = 0; i < D; ++i)
      {
        coefficients.weights[i] = metric(i, i) == least ? T{ 1 } : static_cast<T>(least / metric(i, i));
      }
      return coefficients;
    }
    const SellingWeights<D> weights = ComputeWeights(metric, stencil.spatial.GetSuperbase());
    const double            sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    const double            reciprocal = 1.0 / sum;
    for (std::size_t i = 0; i < weights.size(); ++i)
    {
      coefficients.weights[i] = static_cast<T>(std::max(weights[i] * reciprocal, 0.0));
    }
    coefficients.scale = static_cast<T>(std::sqrt(sum));
    return coefficients;
  }

  template <typename TTrial>
  static void
  Start(TTrial & trial, const Coefficients & coefficients)
  {
    State &    state = trial.state;
    const bool isAxis = std::signbit(coefficients.scale);
    trial.diagonalAxes = isAxis ? (1U << D) - 1 : 0;
    trial.acceptedSteps = 0;
    state.scale = std::abs(coefficients.scale);
    std::copy(coefficients.weights.begin(), coefficients.weights.end(), state.weights.begin());
    if (isAxis)
    {
      std::fill_n(AxisValues(state), D, T{ 0 });
      return;
    }
    state.values.fill(std::numeric_limits<T>::quiet_NaN());
    if constexpr (D == 3)
    {
      // Kirchhoff's formula: the determinant is the sum over the 16 spanning trees of the four vectors.
      const auto [p01, p02, p12, p03, p13, p23] = coefficients.weights;
      state.inverseScale = 1 / state.scale;
      state.weights[6] = 0;
      state.weights[7] = (p03 + p13 + p23) * (p01 * p02 + p01 * p12 + p02 * p12) + p03 * p13 * (p02 + p12 + p23) +
                         p03 * p23 * (p01 + p12) + p13 * p23 * (p01 + p02);
    }
  }

  template <typename TTrial>
  Step<T>
  Relax(TTrial & trial, unsigned int slot, T value) const
  {
    if (slot >= AxisSlot)
    {
      return RelaxAxis(trial, slot - AxisSlot, value);
    }
    if constexpr (D == 2)
    {
      return RelaxPlane(trial.state, slot, value);
    }
    else
    {
      return m_SolveRing(trial.state, slot, value);
    }
  }

  /** <v, M w> for two vertices of a face of the pixel's own stencil. */
  template <typename TTrial>
  static double
  GetGram(const TTrial & trial, unsigned int slot, unsigned int otherSlot)
  {
    const double scale = trial.state.scale;
    if (slot >= AxisSlot)
    {
      return slot == otherSlot ? scale * scale / trial.state.weights[(slot - AxisSlot) / 2] : 0.0;
    }
    return scale * scale * ComputeGramEntry<D>(trial.state.weights.data(), slot, otherSlot);
  }

private:
  /** An axis stencil keeps each axis' squared speed in the first weights, and the axis' least value here, in the
   * same cache line. */
  static T *
  AxisValues(State & state)
  {
    return D == 2 ? state.values.data() : state.weights.data() + D;
  }

  template <typename TTrial>
  static Step<T>
  RelaxAxis(TTrial & trial, unsigned int direction, T value)
  {
    State &            state = trial.state;
    const unsigned int axis = direction / 2;
    T * const          values = AxisValues(state);
    if (((trial.acceptedSteps >> (direction ^ 1U) & 1U) != 0 && values[axis] <= value) || !(value <= trial.value))
    {
      return { std::numeric_limits<T>::infinity(), 0 };
    }
    unsigned int steps = (trial.acceptedSteps & ~(3U << 2 * axis)) | 1U << direction;
    values[axis] = value;

    const T inverseScale = 1 / state.scale;
    for (;;)
    {
      // The root of sum w (cost + lag)^2 = 1 over the accepted axes, in the form that does not cancel.
      T top = value;
      for (std::size_t i = 0; i < D; ++i)
      {
        top = std::max(top, values[i]);
      }
      T a = 0;
      T b = 0;
      T c = 1;
      for (std::size_t i = 0; i < D; ++i)
      {
        const T accepted = static_cast<T>((steps >> 2 * i | steps >> (2 * i + 1)) & 1U);
        const T lag = accepted * (top - values[i]) * inverseScale;
        a += accepted * state.weights[i];
        b += state.weights[i] * lag;
        c -= state.weights[i] * lag * lag;
      }
      if (c >= 0 || top == value)
      {
        c = std::max(c, T{ 0 });
        trial.acceptedSteps = static_cast<std::uint8_t>(steps);
        return { top - value + state.scale * c / (b + std::sqrt(b * b + a * c)), steps << AxisSlot };
      }
      // A value that came late has put the pixel before its highest vertex.
      const auto highest = std::find(values, values + D, top) - values;
      values[highest] = 0;
      steps &= ~(3U << 2 * highest);
    }
  }

  /** The neighbours of e_a are -e_b and -e_c, and the other way round. */
  static Step<T>
  RelaxPlane(PlaneState & state, unsigned int slot, T value)
  {
    // For each slot: its two neighbours, and the weights ab, ac and bc.
    static constexpr std::uint8_t around[6][5] = { { 4, 5, 0, 1, 2 }, { 3, 5, 0, 2, 1 }, { 3, 4, 1, 2, 0 },
                                                   { 1, 2, 0, 1, 2 }, { 0, 2, 0, 2, 1 }, { 0, 1, 1, 2, 0 } };
    const std::uint8_t *          ring = around[slot];
    const T                       ab = state.weights[ring[2]];
    const T                       ac = state.weights[ring[3]];
    const T                       bc = state.weights[ring[4]];
    state.values[slot] = value;

    // The earlier of the two needs no branch; both are accepted only where fronts meet.
    const T    b = state.values[ring[0]];
    const T    c = state.values[ring[1]];
    const T    inverseScale = 1 / state.scale;
    const bool hasB = !std::isnan(b);
    Step<T>    best{ std::sqrt(ab + ac), FaceOf(slot) };
    const auto tryEdge = [&](unsigned int side) {
      const T rise = (state.values[ring[side]] - value) * inverseScale;
      const T cost = SolveEdge(state.weights[ring[3 - side]], bc, state.weights[ring[2 + side]], rise);
      best.face = cost < best.cost ? FaceOf(slot) | FaceOf(ring[side]) : best.face;
      best.cost = std::min(best.cost, cost);
    };
    tryEdge(hasB ? 0 : 1);
    if (hasB && !std::isnan(c))
    {
      tryEdge(1);
    }
    return { best.cost * state.scale, best.face };
  }

  Step<T> (*m_SolveRing)(RingState<T> &, unsigned int, T) = &SolveRing<T>;
};

} // namespace fmlbr::detail

#endif
