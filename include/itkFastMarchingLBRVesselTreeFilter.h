#ifndef itkFastMarchingLBRVesselTreeFilter_h
#define itkFastMarchingLBRVesselTreeFilter_h

#include "itkFastMarchingLBRTubeSource.h"

namespace itk
{

/** \class FastMarchingLBRVesselTreeFilter
 * \brief Grows whole vessel trees, from roots or with no point at all.
 *
 * Each tube is a branch from one junction to the next, or to a tip. It starts on the last point of its parent, comes
 * after it in the list, and is its child in the output group. A loop is cut where it is farthest from the root.
 * An image with no vessels gives no tubes.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRVesselTreeFilter : public FastMarchingLBRTubeSource<TInputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRVesselTreeFilter);

  using Self = FastMarchingLBRVesselTreeFilter;
  using Superclass = FastMarchingLBRTubeSource<TInputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRVesselTreeFilter";
  }

  using PointType = typename Superclass::PointType;

  /** A physical point inside a vessel. With no root, the filter finds all the trees of the image. */
  void
  AddRootPoint(const PointType & point)
  {
    m_RootPoints.push_back(point);
    this->Modified();
  }

  /** Makes this the only root point. */
  void
  SetRootPoint(const PointType & point)
  {
    m_RootPoints = { point };
    this->Modified();
  }

  void
  ClearRootPoints()
  {
    m_RootPoints.clear();
    this->Modified();
  }

  /** The longest faint stretch that a branch may cross, in physical units. Default 0: 10 times the least radius. */
  itkSetMacro(MaximumGap, double);
  itkGetConstMacro(MaximumGap, double);

  /** The number of the tube that tube i hangs on, or -1 if it starts at a root. */
  int
  GetParent(unsigned int i) const
  {
    return this->GetResult(i).parent;
  }

protected:
  FastMarchingLBRVesselTreeFilter()
    : Superclass(fmlbr::detail::DefaultTreeAnisotropy)
  {}
  ~FastMarchingLBRVesselTreeFilter() override = default;

  void
  GenerateData() override
  {
    const auto                        roots = this->Locate(m_RootPoints, "root");
    const fmlbr::detail::TreeSettings settings{ this->GetMarchSettings(), m_MaximumGap };
    detail::RunVesselStep([&] {
      this->SetResult(
        fmlbr::detail::GrowTrees(this->MakeScan(), settings, roots, detail::MakeFastMarchingLBRRuntime(this)));
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "RootPoints: " << m_RootPoints.size() << '\n';
    os << indent << "MaximumGap: " << m_MaximumGap << '\n';
  }

private:
  std::vector<PointType> m_RootPoints;
  double                 m_MaximumGap{ 0.0 };
};

} // namespace itk

#endif
