#ifndef fmlbr_vessel_Survey_h
#define fmlbr_vessel_Survey_h

#include "Scene.h"
#include "fmlbr/Runtime.h"

namespace fmlbr::detail
{

/** In pixels: what the pyramid's last level takes. */
inline constexpr double LargestRadius = 512.0;

/** What was seen of the vessels. Each pair is for bright ones, and then for dark ones. */
struct Sighting
{
  std::array<double, 2> vote{};
  std::array<double, 2> contrast{};
  std::array<double, 2> radius{ 1.0, 1.0 };
};

/** Looks at an image of a scene round some clicks, which are continuous indices, or with none all over it. */
template <std::size_t N>
Sighting
Watch(const Scene<N> &                 scene,
      const Pyramid<N> &               pyramid,
      const std::vector<Position<N>> & clicks,
      const Runtime &                  runtime);

} // namespace fmlbr::detail

#endif
