#ifndef fmlbr_vessel_Scene_h
#define fmlbr_vessel_Scene_h

#include "NoiseMap.h"
#include "Probe.h"

namespace fmlbr::detail
{

/** A scan with all that does not depend on how its vessels look. */
template <std::size_t N>
class Scene
{
public:
  explicit Scene(const Scan<N> & scan)
    : m_Grey({ scan, scan.grey })
    , m_Vesselness(scan.vesselness ? std::make_unique<Pyramid<N>>(GreyImage<N>(scan, scan.vesselness)) : nullptr)
    , m_Noise(GetGuide())
  {}

  /** The image in which walls are measured. */
  const GreyImage<N> &
  GetGrey() const
  {
    return m_Grey.GetImage();
  }

  const Pyramid<N> &
  GetGreyPyramid() const
  {
    return m_Grey;
  }

  bool
  HasVesselness() const
  {
    return m_Vesselness != nullptr;
  }

  /** The image in which vessels are sought: the scan's vesselness, or else its grey levels. */
  const Pyramid<N> &
  GetGuide() const
  {
    return m_Vesselness ? *m_Vesselness : m_Grey;
  }

  /** Of the guide. */
  const NoiseMap<N> &
  GetNoise() const
  {
    return m_Noise;
  }

  /** The vessel at a continuous index of the guide. */
  Probe
  ProbeGuide(float sign, const Position<N> & index) const
  {
    return ProbeRound(GetGuide().GetImage(), sign, index, m_Noise.At(index));
  }

private:
  Pyramid<N>                  m_Grey;
  std::unique_ptr<Pyramid<N>> m_Vesselness;
  NoiseMap<N>                 m_Noise;
};

} // namespace fmlbr::detail

#endif
