#ifndef fmlbr_vessel_Look_h
#define fmlbr_vessel_Look_h

#include "Scene.h"
#include "Tuning.h"
#include "fmlbr/Solver.h"

#include <tuple>

namespace fmlbr::detail
{

/** An Appearance with nothing left open, in the units of a GreyImage. */
struct Look
{
  /** 1 for bright vessels and -1 for dark ones: in the guide, and in the grey image. */
  float sign{ 1.0F };
  float greySign{ 1.0F };

  double minimumRadius{ 1.0 };
  double maximumRadius{ 1.0 };

  /** Of a main vessel in the guide. */
  double contrast{ 0.0 };

  /** Where the clicks lie among tissues that differ as much as the vessel does from them, as in a CT: the least and the
   * greatest signed level that say anything about a wall. Air and bone would outweigh all else. */
  std::optional<std::array<double, 2>> window;

  /** The signed level from which the ground is the unlit surround of a field of view. */
  double surround{ Infinity };

  /** Whether the image spoke nearly as much for the other polarity. */
  bool isPolarityClose{ false };

  /** The contrast of the faintest vessel that the image resolves. */
  double faintest{ LeastContrast };

  /** Whether both give the same tubularity. */
  bool
  operator==(const Look & other) const
  {
    return std::tie(sign, greySign, minimumRadius, maximumRadius, contrast, faintest, window, surround) ==
           std::tie(other.sign,
                    other.greySign,
                    other.minimumRadius,
                    other.maximumRadius,
                    other.contrast,
                    other.faintest,
                    other.window,
                    other.surround);
  }
};

/** Throws std::invalid_argument for an appearance that makes no sense. */
void
CheckAppearance(const Appearance & given, double pixelSize);

/** Fills in what is not given. With clicks (continuous indices) it looks only round them, at a cost that does not
 * depend on the scan's size, and the first sets the contrast. With none it surveys the whole scan. */
template <std::size_t N>
Look
FindLook(const Scene<N> &                 scene,
         const Appearance &               given,
         const std::vector<Position<N>> & clicks,
         const Runtime &                  runtime);

/** In the scan's own units. */
template <std::size_t N>
Appearance
Describe(const Scene<N> & scene, const Look & look);

} // namespace fmlbr::detail

#endif
