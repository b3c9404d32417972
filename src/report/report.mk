# Pango and GEOS are loaded when first needed (shared_library.h), so only their headers are named.
BUILD_PACKAGES += libpango1.0-dev libgeos-dev fonts-wqy-microhei
TEST_PACKAGES += admesh
HEADER_PACKAGES += pangocairo
