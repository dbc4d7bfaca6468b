# The core's sources, one to a line, for automake, CMakeLists.txt and any Makefile of your own.
# Compile them as C11, with lib1451/include on the path.

# The STIM side, which needs no other source.
lib1451_stim_sources =
lib1451_stim_sources += lib1451/stim/command.c
lib1451_stim_sources += lib1451/stim/field.c
lib1451_stim_sources += lib1451/stim/frame.c
lib1451_stim_sources += lib1451/stim/registers.c
lib1451_stim_sources += lib1451/stim/status.c
lib1451_stim_sources += lib1451/stim/teds.c
lib1451_stim_sources += lib1451/stim/trigger.c
lib1451_stim_sources += lib1451/tii/stim_pins.c

# The rest, which needs string.h and libm.
lib1451_ncap_sources =
lib1451_ncap_sources += lib1451/base/arena.c
lib1451_ncap_sources += lib1451/base/error.c
lib1451_ncap_sources += lib1451/blocks/action.c
lib1451_ncap_sources += lib1451/blocks/argument.c
lib1451_ncap_sources += lib1451/blocks/block.c
lib1451_ncap_sources += lib1451/blocks/file.c
lib1451_ncap_sources += lib1451/blocks/function.c
lib1451_ncap_sources += lib1451/blocks/group.c
lib1451_ncap_sources += lib1451/blocks/mutex.c
lib1451_ncap_sources += lib1451/blocks/object.c
lib1451_ncap_sources += lib1451/blocks/output.c
lib1451_ncap_sources += lib1451/blocks/parameter.c
lib1451_ncap_sources += lib1451/blocks/perform.c
lib1451_ncap_sources += lib1451/blocks/ports.c
lib1451_ncap_sources += lib1451/blocks/publish.c
lib1451_ncap_sources += lib1451/blocks/sampling.c
lib1451_ncap_sources += lib1451/blocks/service.c
lib1451_ncap_sources += lib1451/blocks/tag.c
lib1451_ncap_sources += lib1451/blocks/transducer.c
lib1451_ncap_sources += lib1451/blocks/transducer_calls.c
lib1451_ncap_sources += lib1451/blocks/transducer_objects.c
lib1451_ncap_sources += lib1451/driver/apply.c
lib1451_ncap_sources += lib1451/driver/discover.c
lib1451_ncap_sources += lib1451/driver/driver.c
lib1451_ncap_sources += lib1451/driver/frames.c
lib1451_ncap_sources += lib1451/driver/inputs.c
lib1451_ncap_sources += lib1451/driver/scan.c
lib1451_ncap_sources += lib1451/teds/checksum.c
lib1451_ncap_sources += lib1451/teds/codec.c
lib1451_ncap_sources += lib1451/teds/correction.c
lib1451_ncap_sources += lib1451/teds/data.c
lib1451_ncap_sources += lib1451/teds/inverse.c
lib1451_ncap_sources += lib1451/teds/length_limit.c
lib1451_ncap_sources += lib1451/teds/teds2_calibration.c
lib1451_ncap_sources += lib1451/teds/teds2_extension.c
lib1451_ncap_sources += lib1451/teds/teds2_fields.c
lib1451_ncap_sources += lib1451/teds/teds2_fixed.c
lib1451_ncap_sources += lib1451/teds/teds2_identity.c
lib1451_ncap_sources += lib1451/teds/teds2_kind.c
lib1451_ncap_sources += lib1451/teds/units.c
lib1451_ncap_sources += lib1451/teds/uuid.c
lib1451_ncap_sources += lib1451/teds4/container.c
lib1451_ncap_sources += lib1451/teds4/convert.c
lib1451_ncap_sources += lib1451/teds4/identity.c
lib1451_ncap_sources += lib1451/teds4/legacy.c
lib1451_ncap_sources += lib1451/teds4/status.c
lib1451_ncap_sources += lib1451/teds4/stream.c
lib1451_ncap_sources += lib1451/teds4/templates.c
lib1451_ncap_sources += lib1451/teds4/value.c
lib1451_ncap_sources += lib1451/tii/link.c
lib1451_ncap_sources += lib1451/tii/master.c
