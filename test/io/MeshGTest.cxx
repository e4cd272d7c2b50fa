#include "write/Mesh.h"

#include "fmlbr/Grid.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace
{

using namespace fmlbr::app;
using namespace fmlbr::detail;

template <typename TRule>
Image
MakeMask(std::int64_t side, TRule isInside)
{
  Image  mask = Image::Allocate(Geometry{ 3, { side, side, side } }, Scalar::UInt8);
  auto * value = mask.As<std::uint8_t>();
  ForEachIndex<3>(
    {}, { side - 1, side - 1, side - 1 }, [&](const Index<3> & pixel) { *value++ = isInside(ToPosition(pixel)); });
  return mask;
}

/** Positive if the triangles face outwards. */
double
GetVolume(const Mesh & mesh)
{
  double volume = 0;
  for (const auto & [a, b, c] : mesh.triangles)
  {
    volume += Determinant({ mesh.points[a], mesh.points[b], mesh.points[c] }) / 6;
  }
  return volume;
}

TEST(Mesh, OfABallIsRounderThanItsPixels)
{
  const Vector centre{ 11.3, 11.6, 12.1 };
  const Mesh   mesh = MakeSurface(MakeMask(24, [&](const Vector & p) { return Norm(Subtract(p, centre)) < 9; }), {});
  double       squares = 0;
  for (const Vector & point : mesh.points)
  {
    squares += std::pow(Norm(Subtract(point, centre)) - 9, 2);
  }
  // Without smoothing it is 0.2.
  EXPECT_LT(std::sqrt(squares / static_cast<double>(mesh.points.size())), 0.1);
  EXPECT_NEAR(GetVolume(mesh) / (4 * M_PI * 9 * 9 * 9 / 3), 1, 0.02);
}

TEST(Mesh, OfAnyMaskIsClosedAndFacesOutwardsInEitherHandedness)
{
  std::mt19937 random(1);
  Image        mask = MakeMask(12, [&](const Vector &) { return random() % 2 == 0; });
  for (const double handedness : { 1, -1 })
  {
    mask.geometry.direction[0][0] = handedness;
    const Mesh                                           mesh = MakeSurface(mask, {});
    std::map<std::pair<std::int64_t, std::int64_t>, int> balance;
    for (const auto & triangle : mesh.triangles)
    {
      for (int i = 0; i < 3; ++i)
      {
        balance[std::minmax(triangle[i], triangle[(i + 1) % 3])] += triangle[i] < triangle[(i + 1) % 3] ? 1 : -1;
      }
    }
    EXPECT_TRUE(std::all_of(balance.begin(), balance.end(), [](const auto & edge) { return edge.second == 0; }));
    EXPECT_GT(GetVolume(mesh), 0);
  }
}

TEST(Mesh, KeepsABranchOnePixelThickInOnePiece)
{
  const Mesh straight = MakeSurface(MakeMask(20, [](const Vector & p) { return p[1] == 5 && p[2] == 5; }), {});
  EXPECT_GT(GetVolume(straight), 0.45 * 20);

  Line diagonal;
  diagonal.points = { { 0, 0, 0 }, { 19, 19, 19 } };
  const Mesh oblique =
    MakeSurface(MakeMask(20, [](const Vector & p) { return p[0] == p[1] && p[1] == p[2]; }), { diagonal });
  // Euler's formula for one closed surface with no handle.
  EXPECT_EQ(oblique.points.size(), oblique.triangles.size() / 2 + 2);
}

} // namespace
