#ifndef TestImages_h
#define TestImages_h

#include "itkImage.h"
#include "itkProcessObject.h"
#include "itkSymmetricSecondRankTensor.h"

#include <gtest/gtest.h>

namespace itk::testing
{

template <typename TPixel, unsigned int D>
typename Image<TPixel, D>::Pointer
MakeImage(const Size<D> & size, const TPixel & value, const Index<D> & start = {})
{
  auto image = Image<TPixel, D>::New();
  image->SetRegions(ImageRegion<D>(start, size));
  image->Allocate();
  image->FillBuffer(value);
  return image;
}

template <typename TImage>
std::vector<typename TImage::PixelType>
ListPixels(const TImage * image)
{
  return { image->GetBufferPointer(), image->GetBufferPointer() + image->GetBufferedRegion().GetNumberOfPixels() };
}

template <typename... T>
Point<double, sizeof...(T)>
At(T... coordinates)
{
  return Point<double, sizeof...(T)>(std::array<double, sizeof...(T)>{ static_cast<double>(coordinates)... });
}

template <typename T, unsigned int D>
SymmetricSecondRankTensor<T, D>
MakeTensor(std::initializer_list<T> components)
{
  SymmetricSecondRankTensor<T, D> tensor;
  std::copy(components.begin(), components.end(), tensor.Begin());
  return tensor;
}

/** Thick slices, a shifted origin and an oblique direction. */
inline void
PlaceObliquely(ImageBase<3> * image)
{
  const std::array<double, 9> cosines{ 0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6 };
  image->SetDirection(Matrix<double, 3, 3>(vnl_matrix<double>(cosines.data(), 3, 3)));
  image->SetSpacing(At(0.65, 0.65, 3).GetVectorFromOrigin());
  image->SetOrigin(At(-200, 31, 7.5));
}

inline void
ExpectRefusal(ProcessObject * filter, const std::string & words)
{
  try
  {
    filter->Update();
    ADD_FAILURE() << "No error with: " << words;
  }
  catch (const InvalidArgumentError & error)
  {
    EXPECT_NE(std::string(error.GetDescription()).find(words), std::string::npos) << error.GetDescription();
  }
}

} // namespace itk::testing

#endif
