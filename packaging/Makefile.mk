# What `make install` adds to the commands, and the tarball. See docs/install.md.
EXTRA_DIST += packaging/completion.bash packaging/make-manuals packaging/manual.awk
in_source = $(wildcard $(addprefix $(srcdir)/,$1))

# The manual, and the sources that a vendor compiles, keep their places relative to each other.
nobase_doc_DATA = LICENSE README.md $(call in_source,docs/*.md docs/*.png)
nobase_pkgdata_DATA = $(vendor_sources)
vendor_sources = lib1451/CMakeLists.txt lib1451/sources.mk \
	$(lib1451_lib1451_la_SOURCES) $(lib1451include_HEADERS) \
	$(call in_source,$(addprefix examples/firmware/*/,Makefile *.c *.h *.ld *.md *.txt *.xml)) \
	stim-hdl/Makefile stim-hdl/README.md \
	$(call in_source,$(foreach folder,boards core cosim examples/*, \
		$(addprefix stim-hdl/$(folder)/,*.awk *.c *.h *.pcf *.vhd *.xml)))

# The pages come from --help. A cross build cannot run that, and takes those of the tarball.
manual_marker = Made by lib1451 from --help.
if CROSS
manual_folder = $(srcdir)/packaging/pages
else
manual_folder = man
noinst_DATA = man/stamp
CLEANFILES += man/stamp man/*.1
endif
man/stamp: $(bin_PROGRAMS) packaging/make-manuals packaging/manual.awk
	$(AM_V_GEN)AWK='$(AWK)' $(srcdir)/packaging/make-manuals man '$(manual_marker)' \
		$(bin_PROGRAMS) && touch $@

installed_manuals = $(DESTDIR)$(mandir)/man1
installed_completion = $(DESTDIR)$(completiondir)
install-data-local: $(noinst_DATA)
	$(MKDIR_P) '$(installed_manuals)' '$(installed_completion)'
	$(INSTALL_DATA) $(srcdir)/packaging/completion.bash '$(installed_completion)/teds'
	$(INSTALL_DATA) $(srcdir)/packaging/completion.bash '$(installed_completion)/ncap'
	@if test -d $(manual_folder); then $(INSTALL_DATA) $(manual_folder)/*.1 '$(installed_manuals)'; \
	else echo 'No manual pages are installed: a cross build has them only from the tarball.'; fi

uninstall-local:
	rm -f '$(installed_completion)/teds' '$(installed_completion)/ncap'
	for page in '$(installed_manuals)'/teds*.1 '$(installed_manuals)'/ncap*.1; do \
		if grep -qsF '$(manual_marker)' "$$page"; then rm "$$page"; fi; done

# Whole folders go into the tarball, so take out what builds, tests and editors leave in them.
litter = .deps .dirstamp .libs __pycache__ *.cf *.log *.o *.orig *.rej *.swp *.trs
distribute: $(noinst_DATA)
	chmod -R u+w $(distdir)
	cd $(distdir) && rm -f $(check_PROGRAMS) $(CLEANFILES) && \
		find . -depth \( $(patsubst %,-name '%' -o,$(litter)) -name '*~' \) -exec rm -r {} +
	$(MKDIR_P) $(distdir)/packaging/pages
	cp $(manual_folder)/*.1 $(distdir)/packaging/pages
