#ifndef fmlbr_ProductKernel_h
#define fmlbr_ProductKernel_h

#include "update/Ring.h"
#include "fmlbr/Solver.h"

namespace fmlbr::detail
{

/** What one face of one block adds to the equation of a pixel: a u^2 - 2 b u + c, for a value u from low to high.
 * A face of the product is a face of each block, and its value makes their terms sum to one. */
struct FaceTerm
{
  double a;
  double b;
  double c;
  double low;
  double high;
  Face   face;
};

/** One diagonal block of a pixel on the front. VSlot and VAxis are its first lattice slot and its first axis. */
template <std::size_t D, std::size_t VSlot, std::size_t VAxis>
class BlockState
{
public:
  void
  Start(const Stencil<D> & stencil, const Tensor<D> & metric)
  {
    m_IsAxis = stencil.IsAxis();
    m_Accepted = 0;
    for (std::size_t i = 0; i < D; ++i)
    {
      m_Weights[i] = metric(i, i);
    }
    if constexpr (D >= 2)
    {
      if (!m_IsAxis)
      {
        m_Weights = ComputeWeights(metric, stencil.GetSuperbase());
        for (double & weight : m_Weights)
        {
          weight = std::max(weight, 0.0);
        }
      }
    }
  }

  static constexpr bool
  Owns(unsigned int slot)
  {
    return slot - VSlot < CountLatticeVertices(D) || slot - AxisSlot - 2 * VAxis < 2 * D;
  }

  void
  Accept(unsigned int slot, double value)
  {
    m_Values[slot - FirstSlot()] = value;
    m_Accepted |= FaceOf(slot - FirstSlot());
  }

  double
  GetGram(unsigned int slot, unsigned int otherSlot) const
  {
    return Gram(slot - FirstSlot(), otherSlot - FirstSlot());
  }

  /** Visits the term of each accepted face, with values counted from `base`; with `slot`, only those that hold it.
   * Faces that cannot give a value from 0 to `bound` are left out. */
  template <typename TVisitor>
  void
  ForEachFace(std::optional<unsigned int> slot, double base, double bound, const TVisitor & visit) const
  {
    const auto offer = [&](const FaceTerm & term) {
      if (term.low < std::min(term.high, bound) && term.high > 0.0)
      {
        visit(term);
      }
    };
    Face pool = m_Accepted;
    for (Face firsts = slot ? FaceOf(*slot - FirstSlot()) : pool; firsts != 0; firsts &= firsts - 1)
    {
      const unsigned int i = LowestBit(firsts);
      pool &= ~FaceOf(i);
      offer(MakeTerm<1>({ i }, base));
      if constexpr (D >= 2)
      {
        for (Face seconds = pool & Neighbors(i); seconds != 0; seconds &= seconds - 1)
        {
          const unsigned int j = LowestBit(seconds);
          offer(MakeTerm<2>({ i, j }, base));
          for (Face thirds = D == 3 ? seconds & Neighbors(j) : 0; thirds != 0; thirds &= thirds - 1)
          {
            offer(MakeTerm<3>({ i, j, LowestBit(thirds) }, base));
          }
        }
      }
    }
  }

private:
  static constexpr std::size_t Vertices = std::max(2 * D, CountLatticeVertices(D));

  unsigned int
  FirstSlot() const
  {
    return m_IsAxis ? AxisSlot + 2 * VAxis : VSlot;
  }

  Face
  Neighbors(unsigned int vertex) const
  {
    static constexpr auto lattice = [] {
      std::array<Face, Vertices> table{};
      for (std::size_t pair = 0; pair < Vertices * Vertices; ++pair)
      {
        const unsigned int s = SubsetOf<D>(pair / Vertices);
        const unsigned int t = SubsetOf<D>(pair % Vertices);
        table[pair / Vertices] |= s != t && ((s & t) == s || (s & t) == t) ? FaceOf(pair % Vertices) : 0;
      }
      return table;
    }();
    return m_IsAxis ? ~(3U << (vertex & ~1U)) : lattice[vertex];
  }

  double
  Gram(unsigned int i, unsigned int j) const
  {
    if constexpr (D >= 2)
    {
      if (!m_IsAxis)
      {
        return ComputeGramEntry<D>(m_Weights.data(), i, j);
      }
    }
    return i == j ? m_Weights[i / 2] : 0.0;
  }

  /** With G the Gram matrix and d the values, the term is (u - d)' G^-1 (u - d) while G^-1 (u - d) is positive. */
  template <std::size_t K>
  FaceTerm
  MakeTerm(const std::array<unsigned int, K> & vertices, double base) const
  {
    FaceTerm    term{ 0.0, 0.0, 0.0, -Infinity, Infinity, 0 };
    Tensor<K>   gram;
    Position<K> values{};
    Position<K> ones{};
    for (std::size_t i = 0; i < K; ++i)
    {
      term.face |= FaceOf(FirstSlot() + vertices[i]);
      values[i] = m_Values[vertices[i]] - base;
      ones[i] = 1.0;
      for (std::size_t j = i; j < K; ++j)
      {
        gram(i, j) = Gram(vertices[i], vertices[j]);
      }
    }
    const Tensor<K>   inverse = gram.Invert().value_or(Tensor<K>());
    const Position<K> slopes = inverse.Apply(ones);
    const Position<K> offsets = inverse.Apply(values);
    term.a = Dot(slopes, ones);
    term.b = Dot(slopes, values);
    term.c = Dot(offsets, values);
    for (std::size_t i = 0; i < K; ++i)
    {
      const double root = K == 1 ? values[0] : offsets[i] / slopes[i];
      term.low = slopes[i] >= 0.0 && !(root <= term.low) ? root : term.low;
      term.high = slopes[i] < 0.0 ? std::min(term.high, root) : term.high;
    }
    return term;
  }

  bool                         m_IsAxis;
  Face                         m_Accepted;
  SellingWeights<D>            m_Weights;
  std::array<double, Vertices> m_Values;
};

/** The Hopf-Lax updates of a pixel with a block-diagonal tensor, on the paper's product of two stencils. */
template <std::size_t VSpatial, std::size_t VParameter>
class ProductKernel
{
public:
  using Value = double;
  static constexpr std::size_t A = VSpatial;
  static constexpr std::size_t B = VParameter;

  struct State
  {
    BlockState<A, 0, 0>             spatial;
    BlockState<B, ParameterSlot, A> parameter;
  };

  explicit ProductKernel(bool /* vectorize */) {}

  struct Coefficients
  {
    State        state;
    std::uint8_t diagonalAxes;
  };

  static Coefficients
  Prepare(const ProductStencil<A, B> & stencil, const double * packed)
  {
    Coefficients coefficients{};
    coefficients.state.spatial.Start(stencil.spatial, Tensor<A>::Load(packed));
    coefficients.state.parameter.Start(stencil.parameter, Tensor<B>::Load(packed + CountComponents(A)));
    coefficients.diagonalAxes = static_cast<std::uint8_t>((stencil.spatial.IsAxis() ? (1U << A) - 1 : 0) |
                                                          (stencil.parameter.IsAxis() ? ((1U << B) - 1) << A : 0));
    return coefficients;
  }

  template <typename TTrial>
  static void
  Start(TTrial & trial, const Coefficients & coefficients)
  {
    trial.state = coefficients.state;
    trial.diagonalAxes = coefficients.diagonalAxes;
  }

  template <typename TTrial>
  Step<double>
  Relax(TTrial & trial, unsigned int slot, double value) const
  {
    State & state = trial.state;
    return state.spatial.Owns(slot) ? Combine(state.spatial, state.parameter, slot, value, trial.value - value)
                                    : Combine(state.parameter, state.spatial, slot, value, trial.value - value);
  }

  template <typename TTrial>
  static double
  GetGram(const TTrial & trial, unsigned int slot, unsigned int otherSlot)
  {
    const State & state = trial.state;
    if (state.spatial.Owns(slot) != state.spatial.Owns(otherSlot))
    {
      return 0.0;
    }
    return state.spatial.Owns(slot) ? state.spatial.GetGram(slot, otherSlot) : state.parameter.GetGram(slot, otherSlot);
  }

private:
  template <typename TOwn, typename TOther>
  static Step<double>
  Combine(TOwn & own, const TOther & other, unsigned int slot, double value, double bound)
  {
    own.Accept(slot, value);

    // The 74 faces of a 3D stencil, and the empty one.
    std::array<FaceTerm, 75> others;
    std::size_t              count = 0;
    others[count++] = { 0.0, 0.0, 0.0, -Infinity, Infinity, 0 };
    other.ForEachFace(std::nullopt, value, bound, [&](const FaceTerm & term) { others[count++] = term; });

    Step<double> best{ Infinity, 0 };
    own.ForEachFace(slot, value, bound, [&](const FaceTerm & term) {
      for (std::size_t i = 0; i < count; ++i)
      {
        const FaceTerm & rest = others[i];
        const double     a = term.a + rest.a;
        const double     b = term.b + rest.b;
        const double     cost = (b + std::sqrt(b * b - a * (term.c + rest.c - 1.0))) / a;
        if (cost < best.cost && cost > std::max(term.low, rest.low) && cost < std::min(term.high, rest.high))
        {
          best = { std::max(cost, 0.0), term.face | rest.face };
        }
      }
    });
    return best;
  }
};

} // namespace fmlbr::detail

#endif
