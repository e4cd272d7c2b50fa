#include "lattice/Stencil.h"

#include "TestFields.h"

#include <gtest/gtest.h>

#include <set>

namespace fmlbr::detail::testing
{
namespace
{

template <std::size_t D>
using Corners = std::array<Position<D>, D>;

template <std::size_t D>
double
Determinant(const Corners<D> & v)
{
  if constexpr (D == 2)
  {
    return v[0][0] * v[1][1] - v[0][1] * v[1][0];
  }
  else
  {
    return Dot(v[0],
               { v[1][1] * v[2][2] - v[1][2] * v[2][1],
                 v[1][2] * v[2][0] - v[1][0] * v[2][2],
                 v[1][0] * v[2][1] - v[1][1] * v[2][0] });
  }
}

template <std::size_t D>
std::vector<Corners<D>>
ListSimplices(const Stencil<D> & stencil)
{
  std::vector<unsigned int> order{ 0, 1, 2, 3 };
  std::vector<Corners<D>>   simplices;
  order.resize(D + 1);
  do
  {
    simplices.emplace_back();
    for (unsigned int i = 0, subset = 0; i < D; ++i)
    {
      subset |= 1U << order[i];
      simplices.back()[i] = ToPosition(stencil.GetVertex(SlotOf<D>(subset)));
    }
  } while (std::next_permutation(order.begin(), order.end()));
  return simplices;
}

template <std::size_t D>
void
ExpectSoundStencil(const Tensor<D> & metric, double kappa, const Position<D> & anyDirection)
{
  const Tensor<D> inverse = *metric.Invert();
  int             covering = 0;
  for (const Corners<D> & simplex : ListSimplices(Stencil<D>::Fit(metric)))
  {
    const double determinant = Determinant(simplex);
    ASSERT_EQ(std::abs(determinant), 1.0);
    bool holdsDirection = true;
    for (std::size_t i = 0; i < D; ++i)
    {
      const Position<D> & next = simplex[(i + 1) % D];
      ASSERT_GE(metric.Product(simplex[i], next), -1e-7 * metric.Length(simplex[i]) * metric.Length(next));
      ASSERT_LE(Norm(simplex[i]), (D == 2 ? 2 : 4) * kappa);
      for (std::size_t axis = 0; axis < D; ++axis)
      {
        ASSERT_LE(std::abs(simplex[i][axis]), 1.001 * std::sqrt(metric.Trace() * inverse(axis, axis)));
      }
      Corners<D> replaced = simplex;
      replaced[i] = anyDirection;
      holdsDirection = holdsDirection && Determinant(replaced) * determinant > 0;
    }
    covering += holdsDirection ? 1 : 0;
  }
  ASSERT_EQ(covering, 1);
}

template <std::size_t D>
void
ExpectSoundRandomStencils()
{
  std::mt19937_64 random(D);
  for (const double kappa : { 1.01, 2.0, 10.0, 100.0, 1000.0, 18000.0 })
  {
    for (int trial = 0; trial < 300; ++trial)
    {
      const Tensor<D> metric = MakeRandomTensor<D>(random, kappa);
      ASSERT_NEAR(ComputeAnisotropy(metric) / kappa, 1.0, 1e-5);
      Position<D> direction{};
      std::generate(direction.begin(), direction.end(), [&] { return std::normal_distribution<double>()(random); });
      ExpectSoundStencil(metric, kappa, direction);
    }
  }
}

TEST(Stencil, IsAcuteUnimodularCoveringAndWithinItsBoundsIn2D)
{
  ExpectSoundRandomStencils<2>();
}

TEST(Stencil, IsAcuteUnimodularCoveringAndWithinItsBoundsIn3D)
{
  ExpectSoundRandomStencils<3>();
}

TEST(Stencil, OfADiagonalTensorIsTheAxisStencil)
{
  EXPECT_TRUE(Stencil<3>::Fit(MakeTensor<3>({ 0, 1, 0 }, 1e-9)).IsAxis());
  EXPECT_FALSE(Stencil<3>::Fit(MakeTensor<3>({ 0, 1, 1e-9 }, 0.5)).IsAxis());
}

TEST(Stencil, DoesNotDependOnTheGuess)
{
  const auto listVertices = [](const Stencil<3> & stencil) {
    std::array<Index<3>, 14> vertices{};
    stencil.ListVertices(vertices.data(), 0);
    return std::set<Index<3>>(vertices.begin(), vertices.end());
  };
  Stencil<3> previous;
  for (int step = 0; step < 2000; ++step)
  {
    // Every other stretch lies in a plane, where several superbases are obtuse.
    const double    angle = 0.01 * step;
    const Tensor<3> metric =
      MakeTensor<3>({ std::cos(angle), std::sin(angle), std::max(0.0, std::sin(3 * angle)) }, 0.1);
    previous = Stencil<3>::Fit(metric, previous);
    ASSERT_EQ(listVertices(previous), listVertices(Stencil<3>::Fit(metric))) << step;
  }
}

TEST(Stencil, IsAFewMovesFromTheReducedBasisAtAnyAnisotropy)
{
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial)
  {
    const Tensor<3> metric = MakeRandomTensor<3>(random, std::pow(10.0, trial % 5));
    Superbase<3>    superbase = CompleteSuperbase<3>(ReduceBasis(metric));
    int             steps = 12;
    ASSERT_NE(MakeObtuse(metric, superbase, steps), Obtuseness::NotYet);
  }
}

} // namespace
} // namespace fmlbr::detail::testing
