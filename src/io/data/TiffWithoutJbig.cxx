// Linked with the static libtiff in a wheel. With this definition the linker leaves out libtiff's JBIG codec, and with
// it libjbig, which is under the GPL. JBIG compresses faxes.
#if defined(FMLBR_STATIC_TIFF)
#  include <tiffio.h>

#  include <cstdio>

extern "C" {
int
TIFFInitJBIG(TIFF * /*tiff*/, int /*scheme*/)
{
  return 0;
}

// Debian compiles the archive for programs, so it can reach only a stderr that lies within the same file.
extern std::FILE *                                __real_stderr;
__attribute__((visibility("hidden"))) std::FILE * __wrap_stderr = __real_stderr;
}
#endif
