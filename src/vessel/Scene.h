#ifndef fmlbr_vessel_Scene_h
#define fmlbr_vessel_Scene_h

#include "fmlbr/Runtime.h"
#include "NoiseMap.h"

#include <map>
#include <optional>

namespace fmlbr::detail
{

/** An Appearance with nothing left open, in the units of a GreyImage. */
struct Look
{
  /** 1 for bright vessels and -1 for dark ones: in the image where they are sought, and in the grey image. */
  float sign{ 1.0F };
  float greySign{ 1.0F };

  double minimumRadius{ 1.0 };
  double maximumRadius{ 1.0 };
  double contrast{ 0.0 };

  bool
  operator==(const Look & other) const
  {
    return sign == other.sign && greySign == other.greySign && minimumRadius == other.minimumRadius &&
           maximumRadius == other.maximumRadius && contrast == other.contrast;
  }
};

/** A scan with all that does not depend on how its vessels look, and the means to find that out. */
template <std::size_t N>
class Scene
{
public:
  /** Refuses an appearance that makes no sense. */
  Scene(const Scan<N> & scan, const Appearance & given);

  /** The image in which walls are measured. */
  const GreyImage<N> &
  GetGrey() const
  {
    return m_Grey.GetImage();
  }

  /** The image in which vessels are sought: the scan's vesselness, or else its grey levels. */
  const Pyramid<N> &
  GetGuide() const
  {
    return m_Vesselness ? *m_Vesselness : m_Grey;
  }

  const NoiseMap<N> &
  GetNoise() const
  {
    return m_Noise;
  }

  /** From the vessels at these indices, at a cost that in 3D does not depend on the scan's size.
   * The first `leading` of them set the contrast. In 2D, the image's main vessels count too. */
  Look
  LookAt(const std::vector<Position<N>> & points, std::size_t leading);

  /** From the whole scan. */
  Look
  Survey(const Runtime & runtime) const;

  Appearance
  Describe(const Look & look) const;

private:
  /** The tube that fits best. */
  struct Fit
  {
    double strength{ 0.0 };
    double radius{ 1.0 };

    /** For a survey: how much of the image speaks for this polarity. */
    double vote{ 0.0 };
  };

  /** Bright, then dark. */
  using Fits = std::array<Fit, 2>;

  /** The radii to try, where the user has not bounded them. */
  std::vector<double>
  ListRadii(double shareOfExtent) const;

  Fits
  Probe(const Pyramid<N> & pyramid, const Position<N> & point) const;

  Fits
  SurveyImage(const Pyramid<N> & pyramid, const Runtime & runtime) const;

  std::size_t
  ChoosePolarity(double bright, double dark) const;

  Look
  Complete(std::size_t greyPolarity, const Fit & fit) const;

  Appearance                  m_Given;
  Pyramid<N>                  m_Grey;
  std::unique_ptr<Pyramid<N>> m_Vesselness;
  NoiseMap<N>                 m_Noise;

  /** The fits in the grey image and in the guide. */
  std::map<Position<N>, std::array<Fits, 2>> m_Probes;

  /** The same for the whole of a 2D image, once there are points. */
  std::optional<std::array<Fits, 2>> m_Survey;
};

} // namespace fmlbr::detail

#endif
