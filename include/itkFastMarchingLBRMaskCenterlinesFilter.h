/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkFastMarchingLBRMaskCenterlinesFilter_h
#define itkFastMarchingLBRMaskCenterlinesFilter_h

#include "itkFastMarchingLBRShapeSource.h"

namespace itk
{

/** \class FastMarchingLBRMaskCenterlinesFilter
 * \brief Finds the centerlines, radii and measures of a mask or a label map, in 2D or 3D.
 *
 * Zero is the background, and each other value is a shape of its own. Pixels that share a corner are connected.
 * Cavities and pinholes count as inside. The update throws for an empty mask, a grey image, a label that is absent and
 * a point outside the shape.
 *
 * \sa FastMarchingLBRSurfaceCenterlinesFilter
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRMaskCenterlinesFilter
  : public FastMarchingLBRShapeSource<TInputImage::ImageDimension>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRMaskCenterlinesFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  using Self = FastMarchingLBRMaskCenterlinesFilter;
  using Superclass = FastMarchingLBRShapeSource<ImageDimension>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRMaskCenterlinesFilter);

  using InputImageType = TInputImage;

  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "A mask has one number at each pixel.");
  static_assert(ImageDimension == 2 || ImageDimension == 3, "A mask is 2D or 3D.");

  using Superclass::SetInput;
  void
  SetInput(const InputImageType * image)
  {
    this->SetNthInput(0, const_cast<InputImageType *>(image));
  }

  const InputImageType *
  GetInput() const
  {
    return static_cast<const InputImageType *>(this->GetPrimaryInput());
  }

  /** Takes only the labels that were added. With none, which is the default, it takes all. */
  void
  AddLabel(OffsetValueType label)
  {
    m_Labels.push_back(label);
    this->Modified();
  }

  void
  ClearLabels()
  {
    if (detail::lbr::Replace(m_Labels, {}))
    {
      this->Modified();
    }
  }

  unsigned int
  GetNumberOfLabels() const
  {
    return static_cast<unsigned int>(m_Labels.size());
  }

  OffsetValueType
  GetLabel(unsigned int i) const
  {
    return static_cast<OffsetValueType>(detail::lbr::At(m_Labels, i, "label"));
  }

  /** Takes the labels as one shape. Default off. */
  itkSetMacro(MergeLabels, bool);
  itkGetConstMacro(MergeLabels, bool);
  itkBooleanMacro(MergeLabels);

protected:
  FastMarchingLBRMaskCenterlinesFilter() { this->SetNumberOfRequiredInputs(1); }
  ~FastMarchingLBRMaskCenterlinesFilter() override = default;

  fmlbrWholeImagesMacro(ImageDimension);

  void
  GenerateData() override
  {
    detail::lbr::Generate(this, [this](const fmlbr::detail::Runtime & runtime) {
      const InputImageType *                        image = this->GetInput();
      const fmlbr::detail::LabelMap<ImageDimension> map(detail::lbr::GetPixels(image),
                                                        detail::lbr::Grid<ImageDimension>::GetSize(image));
      this->FindInLabels(image, this->ListShapes(map, runtime), m_Labels, m_MergeLabels, runtime);
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Labels: " << m_Labels.size() << '\n';
    os << indent << "MergeLabels: " << m_MergeLabels << '\n';
  }

private:
  std::vector<std::int64_t> m_Labels;
  bool                      m_MergeLabels{ false };
};

} // namespace itk

#endif
