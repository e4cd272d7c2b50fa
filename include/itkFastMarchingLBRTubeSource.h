#ifndef itkFastMarchingLBRTubeSource_h
#define itkFastMarchingLBRTubeSource_h

#include "itkFastMarchingLBREnums.h"
#include "itkFastMarchingLBRVesselFilterBase.h"

namespace itk
{

/** \class FastMarchingLBRTubeSource
 * \brief The base of the filters that turn an image into tubes.
 *
 * Points and radii are physical. Each update makes new tubes, so those of an earlier one stay as they were.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRTubeSource : public FastMarchingLBRVesselFilterBase<TInputImage, ProcessObject>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRTubeSource);

  using Self = FastMarchingLBRTubeSource;
  using Superclass = FastMarchingLBRVesselFilterBase<TInputImage, ProcessObject>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRTubeSource";
  }

  using PointType = Point<double, TInputImage::ImageDimension>;
  using TubeType = TubeSpatialObject<TInputImage::ImageDimension>;
  using GroupType = GroupSpatialObject<TInputImage::ImageDimension>;

  /** How many times dearer a step across a clear vessel is than a step along it: 1 to 20. Default 3, but 5 for a
   * centerline in 2D. */
  itkSetMacro(Anisotropy, double);
  itkGetConstMacro(Anisotropy, double);

  /** The solver's scheme and order, as in FastMarchingLBRImageFilter. Defaults: LBR and 1. */
  itkSetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);
  itkGetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);
  itkSetMacro(Order, unsigned int);
  itkGetConstMacro(Order, unsigned int);

  /** The group that holds the tubes. Its id is 0, and that of tube i is i + 1. */
  GroupType *
  GetOutput()
  {
    return static_cast<GroupType *>(this->GetPrimaryOutput());
  }

  unsigned int
  GetNumberOfTubes() const
  {
    return static_cast<unsigned int>(m_Tubes.size());
  }

  TubeType *
  GetTube(unsigned int i) const
  {
    return m_Objects[Checked(i)];
  }

  /** The length in the metric from the start point or root, for each point of a tube. It never falls. */
  std::vector<double>
  GetDistances(unsigned int i) const
  {
    return GetResult(i).distances;
  }

protected:
  using Support = detail::VesselSupport<TInputImage::ImageDimension>;

  explicit FastMarchingLBRTubeSource(double anisotropy)
    : m_Anisotropy(anisotropy)
  {
    this->SetNumberOfRequiredOutputs(1);
    this->SetNthOutput(0, GroupType::New());
  }
  ~FastMarchingLBRTubeSource() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(ProcessObject::DataObjectPointerArraySizeType /*index*/) override
  {
    return GroupType::New().GetPointer();
  }

  /** A group has no grid to take from the input. */
  void
  GenerateOutputInformation() override
  {}

  fmlbr::detail::MarchSettings
  GetMarchSettings() const
  {
    return {
      this->GetGivenAppearance(), m_Anisotropy, static_cast<fmlbr::detail::Scheme>(m_Scheme), static_cast<int>(m_Order)
    };
  }

  std::vector<typename Support::Position>
  Locate(const std::vector<PointType> & points, const char * role) const
  {
    return Support::Locate(this->GetInput(), this->GetMaskImage(), points, role);
  }

  void
  SetResult(fmlbr::detail::VesselSet<TInputImage::ImageDimension> result)
  {
    this->SetFoundAppearance(result.appearance);
    m_Tubes = std::move(result.tubes);
    m_Objects = Support::WriteTubes(m_Tubes, this->GetInput(), GetOutput());
  }

  const fmlbr::detail::Tube<TInputImage::ImageDimension> &
  GetResult(unsigned int i) const
  {
    return m_Tubes[Checked(i)];
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Anisotropy: " << m_Anisotropy << '\n';
    os << indent << "Scheme: " << m_Scheme << '\n';
    os << indent << "Order: " << m_Order << '\n';
    os << indent << "NumberOfTubes: " << m_Tubes.size() << '\n';
  }

private:
  unsigned int
  Checked(unsigned int i) const
  {
    if (i >= m_Tubes.size())
    {
      detail::RefuseVesselInput("There is no tube " + std::to_string(i) + ": the last update gave " +
                                std::to_string(m_Tubes.size()) + '.');
    }
    return i;
  }

  double                                  m_Anisotropy;
  FastMarchingLBREnums::Scheme            m_Scheme{ FastMarchingLBREnums::Scheme::LBR };
  unsigned int                            m_Order{ 1 };
  typename Support::Tubes                 m_Tubes;
  std::vector<typename TubeType::Pointer> m_Objects;
};

} // namespace itk

#endif
