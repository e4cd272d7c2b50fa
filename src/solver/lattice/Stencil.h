#ifndef fmlbr_Stencil_h
#define fmlbr_Stencil_h

#include "lattice/Superbase.h"

#include <cstring>
#include <numeric>

namespace fmlbr::detail
{

/** A vertex of a pixel's stencil is named by its slot, and a face by a mask of slots.
 * Slots 0 to 13 are the lattice stencil of the spatial block, 14 to 19 that of the parameter block, and from 20 on
 * come the steps along the axes: +x, -x, +y, and so on. */
using Face = std::uint32_t;

inline constexpr unsigned int ParameterSlot = 14;
inline constexpr unsigned int AxisSlot = 20;

/** Marks a pixel that takes its value straight from a seed, whose number is in the lower bits. */
inline constexpr Face SeedFace = 1U << 30;

constexpr Face
FaceOf(std::size_t slot)
{
  return Face{ 1 } << slot;
}

constexpr bool
IsSeedFace(Face face)
{
  return face >> 30 == 1;
}

template <std::size_t N>
constexpr Index<N>
AxisStep(std::size_t direction)
{
  Index<N> step{};
  step[direction / 2] = direction % 2 == 0 ? 1 : -1;
  return step;
}

constexpr std::size_t
CountLatticeVertices(std::size_t dimension)
{
  return dimension < 2 ? 0 : (std::size_t{ 2 } << dimension) - 2;
}

/** Each vertex is the sum of a subset of the superbase, and the vertices of a face form a chain of subsets.
 * The order is e_i, then -e_i, then the sums of two. */
template <std::size_t D>
constexpr unsigned int
SubsetOf(std::size_t slot)
{
  constexpr std::array<unsigned int, 6> pairs{ 3, 5, 6, 9, 10, 12 };
  constexpr unsigned int                all = (2U << D) - 1;
  if (slot <= D)
  {
    return 1U << slot;
  }
  return slot < 2 * D + 2 ? all ^ (1U << (slot - D - 1)) : pairs[slot - 2 * D - 2];
}

template <std::size_t D>
constexpr std::size_t
SlotOf(unsigned int subset)
{
  std::size_t slot = 0;
  while (SubsetOf<D>(slot) != subset)
  {
    ++slot;
  }
  return slot;
}

/** <v, M w> for two vertices of one face, as a sum of weights and so free of cancellation. */
template <std::size_t D, typename T>
T
ComputeGramEntry(const T * weights, std::size_t slot, std::size_t otherSlot)
{
  static constexpr auto terms = [] {
    std::array<std::array<std::uint8_t, CountLatticeVertices(D)>, CountLatticeVertices(D)> table{};
    for (std::size_t s = 0; s < table.size(); ++s)
    {
      for (std::size_t t = 0; t < table.size(); ++t)
      {
        for (std::size_t pair = 0; pair < (D + 1) * (D + 1); ++pair)
        {
          const std::size_t i = pair / (D + 1);
          const std::size_t j = pair % (D + 1);
          if (((SubsetOf<D>(s) & SubsetOf<D>(t)) >> i & 1U) != 0 && ((SubsetOf<D>(s) | SubsetOf<D>(t)) >> j & 1U) == 0)
          {
            table[s][t] |= static_cast<std::uint8_t>(1U << LocatePair(i, j));
          }
        }
      }
    }
    return table;
  }();
  T sum{};
  for (std::size_t k = 0; k < CountComponents(D); ++k)
  {
    sum += weights[k] * static_cast<T>(terms[slot][otherSlot] >> k & 1U);
  }
  return sum;
}

/** The longest offset that a stencil can hold. */
inline constexpr double LongestOffset = 32767.0;

/** The stencil of one diagonal block of a tensor: the paper's lattice stencil, or by default the axis stencil. */
template <std::size_t D>
class Stencil
{
public:
  Stencil() = default;

  /** Superbases that differ only in order and sign give equal stencils. */
  explicit Stencil(const Superbase<D> & superbase)
  {
    std::array<double, D + 1> keys{};
    for (std::size_t i = 0; i < D * (D + 1); ++i)
    {
      keys[i / D] = keys[i / D] * 2 * (LongestOffset + 1) + superbase[i / D][i % D];
    }
    const auto [least, greatest] = std::minmax_element(keys.begin(), keys.end());
    const double sign = *least + *greatest < 0 ? -1.0 : 1.0;
    for (std::size_t i = 0; i <= D; ++i)
    {
      const auto rank = static_cast<std::size_t>(
        std::count_if(keys.begin(), keys.end(), [&](double key) { return sign * key < sign * keys[i]; }));
      for (std::size_t axis = 0; rank < D && axis < D; ++axis)
      {
        m_Basis[rank * D + axis] = static_cast<std::int16_t>(sign * superbase[i][axis]);
      }
    }
    m_IsAxis = false;
  }

  /** The stencil of a tensor. A neighbour's stencil as the guess saves time, and never changes the result. */
  static Stencil
  Fit(const Tensor<D> & metric, [[maybe_unused]] const Stencil & guess = {})
  {
    if constexpr (D >= 2)
    {
      if (!metric.IsDiagonal())
      {
        if (!guess.IsAxis())
        {
          Superbase<D> superbase = guess.GetSuperbase();
          int          steps = 4;
          if (MakeObtuse(metric, superbase, steps) == Obtuseness::Strict)
          {
            return steps == 0 ? guess : Stencil(superbase);
          }
        }
        return Stencil(FindObtuseSuperbase(metric));
      }
    }
    return {};
  }

  bool
  IsAxis() const
  {
    return m_IsAxis;
  }

  Superbase<D>
  GetSuperbase() const
  {
    std::array<Position<D>, D> basis{};
    for (std::size_t i = 0; i < D; ++i)
    {
      for (std::size_t axis = 0; axis < D; ++axis)
      {
        basis[i][axis] = m_Basis[i * D + axis];
      }
    }
    return CompleteSuperbase<D>(basis);
  }

  /** A vertex of the lattice stencil. */
  Index<D>
  GetVertex(std::size_t slot) const
  {
    const unsigned int subset = SubsetOf<D>(slot);
    Index<D>           vertex{};
    for (std::size_t i = 0; i < D; ++i)
    {
      const auto factor = static_cast<std::int64_t>(subset >> i & 1U) - static_cast<std::int64_t>(subset >> D);
      for (std::size_t axis = 0; axis < D; ++axis)
      {
        vertex[axis] += factor * m_Basis[i * D + axis];
      }
    }
    return vertex;
  }

  /** Writes all the lattice vertices, as coordinates of longer vectors from `firstAxis` on. */
  template <std::size_t N>
  void
  ListVertices(Index<N> * vertices, std::size_t firstAxis) const
  {
    for (std::size_t axis = 0; axis < D; ++axis)
    {
      std::array<std::int64_t, D + 1> e{};
      for (std::size_t i = 0; i < D; ++i)
      {
        e[i] = m_Basis[i * D + axis];
        e[D] -= e[i];
      }
      for (std::size_t j = 0; j <= D; ++j)
      {
        vertices[j][firstAxis + axis] = e[j];
        vertices[D + 1 + j][firstAxis + axis] = -e[j];
        for (std::size_t i = 0; D == 3 && i < j; ++i)
        {
          vertices[2 * D + 2 + LocatePair(i, j)][firstAxis + axis] = e[i] + e[j];
        }
      }
    }
  }

  /** How far the vertices go along an axis. */
  std::int64_t
  GetReach(std::size_t axis) const
  {
    std::int64_t positive = 0;
    std::int64_t negative = 0;
    for (std::size_t i = 0; i < D; ++i)
    {
      const std::int64_t coordinate = m_Basis[i * D + axis];
      positive += std::max<std::int64_t>(coordinate, 0);
      negative += std::max<std::int64_t>(-coordinate, 0);
    }
    return std::max({ positive, negative, std::int64_t{ 1 } });
  }

  std::uint32_t
  Hash() const
  {
    return std::accumulate(m_Basis.begin(), m_Basis.end(), 0U, [](std::uint32_t hash, std::int16_t coordinate) {
      return (hash + static_cast<std::uint32_t>(coordinate)) * 0x9E3779B1U;
    });
  }

  bool
  operator==(const Stencil & other) const
  {
    return std::memcmp(m_Basis.data(), other.m_Basis.data(), sizeof(std::int16_t) * D * D) == 0;
  }

private:
  std::array<std::int16_t, D * D> m_Basis{};
  bool                            m_IsAxis{ true };
};

/** The product of the stencils of a spatial block of A axes and a parameter block of B. */
template <std::size_t A, std::size_t B>
struct ProductStencil
{
  Stencil<A> spatial;
  Stencil<B> parameter;

  static ProductStencil
  Fit(const double * packed, const ProductStencil & guess = {})
  {
    ProductStencil stencil{ Stencil<A>::Fit(Tensor<A>::Load(packed), guess.spatial), {} };
    if constexpr (B >= 2)
    {
      stencil.parameter = Stencil<B>::Fit(Tensor<B>::Load(packed + CountComponents(A)), guess.parameter);
    }
    return stencil;
  }

  bool
  IsAxis() const
  {
    return spatial.IsAxis() && parameter.IsAxis();
  }

  Index<A + B>
  GetVertex(std::size_t slot) const
  {
    if (slot >= AxisSlot)
    {
      return AxisStep<A + B>(slot - AxisSlot);
    }
    Index<A + B> vertex{};
    if (slot < ParameterSlot)
    {
      const Index<A> part = spatial.GetVertex(slot);
      std::copy(part.begin(), part.end(), vertex.begin());
    }
    else if constexpr (B >= 2)
    {
      const Index<B> part = parameter.GetVertex(slot - ParameterSlot);
      std::copy(part.begin(), part.end(), vertex.begin() + A);
    }
    return vertex;
  }

  /** Writes the vertices of the lattice stencils at their slots. */
  void
  ListLatticeVertices(Index<A + B> * vertices) const
  {
    spatial.ListVertices(vertices, 0);
    if constexpr (B >= 2)
    {
      parameter.ListVertices(vertices + ParameterSlot, A);
    }
  }

  /** The slots of the spatial block (0) or the parameter block (1), with its axis steps if it is `clipped`. */
  Face
  GetSlots(std::size_t block, bool clipped = false) const
  {
    const Face axes = block == 0 ? (FaceOf(2 * A) - 1) << AxisSlot : (FaceOf(2 * B) - 1) << (AxisSlot + 2 * A);
    if (block == 0 ? spatial.IsAxis() : parameter.IsAxis())
    {
      return axes;
    }
    const Face lattice =
      block == 0 ? FaceOf(CountLatticeVertices(A)) - 1 : (FaceOf(CountLatticeVertices(B)) - 1) << ParameterSlot;
    return clipped ? lattice | axes : lattice;
  }

  std::int64_t
  GetReach(std::size_t axis) const
  {
    if constexpr (B >= 2)
    {
      return axis < A ? spatial.GetReach(axis) : parameter.GetReach(axis - A);
    }
    return axis < A ? spatial.GetReach(axis) : 1;
  }

  bool
  operator==(const ProductStencil & other) const
  {
    if constexpr (B >= 2)
    {
      return spatial == other.spatial && parameter == other.parameter;
    }
    return spatial == other.spatial;
  }
};

} // namespace fmlbr::detail

#endif
