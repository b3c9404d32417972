# The shared library, `make install`, `make uninstall` and `make deb`.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
SONAME := libeigenshim.so.1
LIBRARY := libeigenshim.so.$(VERSION)
LIBRARY_FOLDERS := api formats plan learn modes magnet field base
PACKAGES += $(if $(filter deb test,$(MAKECMDGOALS)),dpkg-dev)

MANUALS := $(notdir $(wildcard man/*))
manual_path = $(PREFIX)/share/man/man$(subst .,,$(suffix $(1)))/$(1)
INSTALLED = $(PREFIX)/bin/eigenshim $(PREFIX)/include/eigenshim/eigenshim.h \
    $(addprefix $(LIBDIR)/,$(LIBRARY) $(SONAME) libeigenshim.so pkgconfig/eigenshim.pc) \
    $(PREFIX)/share/bash-completion/completions/eigenshim $(PREFIX)/share/doc/eigenshim/copyright \
    $(foreach page,$(MANUALS),$(call manual_path,$(page)))

# Outside the system's own folders, programs have to be told where the library is.
comma := ,
RPATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${libdir} )
refresh_loader = [ -n "$(DESTDIR)" ] || [ "$$(id -u)" -ne 0 ] || ldconfig

.PHONY: install uninstall deb
all test unit: $(B)/$(LIBRARY)

$(B)/$(LIBRARY): src/api/exports.map \
    $(addprefix $(B)/release/,$(filter $(LIBRARY_FOLDERS:%=src/%/%) assets.o,$(OBJECTS)))
	@echo "  LD $@"
	@$(CC) $(LDFLAGS) -shared -Wl,-soname,$(SONAME),--version-script=$<,--no-undefined,--as-needed \
	    $(filter %.o,$^) $(LIBRARY_LIBS) -o $@

install: all
	install -D -m 755 $(B)/eigenshim "$(DESTDIR)$(PREFIX)/bin/eigenshim"
	install -D -m 644 $(B)/$(LIBRARY) "$(DESTDIR)$(LIBDIR)/$(LIBRARY)"
	ln -sf $(LIBRARY) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libeigenshim.so"
	install -D -m 644 include/eigenshim/eigenshim.h "$(DESTDIR)$(PREFIX)/include/eigenshim/eigenshim.h"
	sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(PREFIX)/include|; s|@VERSION@|$(VERSION)|' \
	    -e 's|@RPATH@|$(RPATH)|' src/packaging/eigenshim.pc.in | \
	    install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/eigenshim.pc"
	install -D -m 644 src/packaging/completion.bash \
	    "$(DESTDIR)$(PREFIX)/share/bash-completion/completions/eigenshim"
	install -D -m 644 LICENSE "$(DESTDIR)$(PREFIX)/share/doc/eigenshim/copyright"
	$(foreach page,$(MANUALS),install -D -m 644 man/$(page) "$(DESTDIR)$(call manual_path,$(page))" &&) :
	@$(refresh_loader)

uninstall:
	rm -f $(foreach path,$(INSTALLED),"$(DESTDIR)$(path)")
	@rmdir "$(DESTDIR)$(PREFIX)/include/eigenshim" "$(DESTDIR)$(PREFIX)/share/doc/eigenshim" 2>/dev/null || :
	@$(refresh_loader)

deb: all
	@rm -rf $(B)/deb
	@$(MAKE) -s install DESTDIR=$(B)/deb PREFIX=/usr LIBDIR=/usr/lib/$$($(CC) -print-multiarch)
	@sh src/packaging/deb.sh $(B)/deb $(VERSION) $(B)
