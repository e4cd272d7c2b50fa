#ifndef fmlbr_test_MeasurePhantoms_h
#define fmlbr_test_MeasurePhantoms_h

#include "fmlbr/Centerline.h"

#include <algorithm>

namespace fmlbr::test
{

using Point = detail::Position<3>;

/** Of a physical point: positive inside. */
using Solid = std::function<double(const Point &)>;

inline const double pi = std::acos(-1.0);
inline const Point  thickSlices{ 0.5, 0.5, 0.8 };

inline Point
Scale(Point point, const Point & factors, int power)
{
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    point[axis] = power > 0 ? point[axis] * factors[axis] : point[axis] / factors[axis];
  }
  return point;
}

inline detail::Interior<3>
MakeExact(const Solid & solid, const Point & spacing)
{
  return { spacing, [=](const Point & index) { return solid(Scale(index, spacing, 1)); }, 0.0 };
}

/** The solid as a binary mask, linearly interpolated. */
inline detail::Interior<3>
MakeMask(const Solid & solid, const Point & spacing)
{
  return { spacing, [=](const Point & index) {
            double share = 0;
            for (int corner = 0; corner < 8; ++corner)
            {
              Point  voxel{};
              double weight = 1;
              for (int axis = 0; axis < 3; ++axis)
              {
                voxel[axis] = std::floor(index[axis]) + ((corner >> axis) & 1);
                weight *= 1 - std::abs(index[axis] - voxel[axis]);
              }
              share += solid(Scale(voxel, spacing, 1)) > 0 ? weight : 0;
            }
            return share - 0.5;
          } };
}

/** A straight tube with points 0.5 apart. `radius` takes the length so far. */
inline detail::Tube<3>
MakeTube(const Point & from, const Point & to, const std::function<double(double)> & radius, const Point & spacing)
{
  const Point     step = detail::Subtract(to, from);
  const int       count = static_cast<int>(std::lround(2 * detail::Norm(step)));
  detail::Tube<3> tube;
  for (int i = 0; i <= count; ++i)
  {
    const double share = static_cast<double>(i) / count;
    tube.points.push_back(Scale(i == count ? to : detail::AddScaled(from, share, step), spacing, -1));
    tube.radii.push_back(radius(share * detail::Norm(step)));
  }
  return tube;
}

/** How far inside a rod with round ends a point is. */
inline double
GetRodDepth(const Point & point, const Point & from, const Point & to, double radius)
{
  const Point  step = detail::Subtract(to, from);
  const Point  offset = detail::Subtract(point, from);
  const double share = std::clamp(detail::Dot(offset, step) / detail::Dot(step, step), 0.0, 1.0);
  return radius - detail::Norm(detail::AddScaled(offset, -share, step));
}

} // namespace fmlbr::test

#endif
