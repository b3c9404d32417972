# matio is loaded only when a .mat file is met: with HDF5 it needs over 30 more shared libraries,
# which would add some 15 ms to the start of every command.
BUILD_PACKAGES += libmatio-dev libnifti2-dev zlib1g-dev
LIBRARY_LIBS += -lnifti2 -lznz -lz -ldl
NIFTI_HEADERS ?= /usr/include/nifti
MATIO_SONAME = $(shell objdump -p "$$($(CC) -print-file-name=libmatio.so)" | sed -n 's/ *SONAME *//p')
%/matlab.o %/matlab.c.ok: LANGUAGE += -DES_MATIO='"$(MATIO_SONAME)"'
%/nifti.o %/nifti.c.ok: LANGUAGE += -isystem $(NIFTI_HEADERS)
