# Everything but the command line, so that tests and benchmarks can link it.
noinst_LIBRARIES += ncap/libncap.a
ncap_libraries = ncap/libncap.a lib1451/adapters/lib1451-adapters.la $(teds_libraries) $(LWS_LIBS)
ncap_libncap_a_SOURCES = \
	ncap/explain.c ncap/explain.h \
	ncap/fault.c ncap/fault.h \
	ncap/sim/device.c ncap/sim/device.h \
	ncap/sim/signals.c ncap/sim/signals.h \
	ncap/sim/sim.c ncap/sim/sim.h \
	ncap/sim/timing.c ncap/sim/timing.h \
	ncap/sim/wire.c ncap/sim/wire.h \
	ncap/ftdi_address.c ncap/ftdi_address.h \
	ncap/gpio_address.c ncap/gpio_address.h \
	ncap/trace.c ncap/trace.h \
	ncap/links.c ncap/links.h

ncap_libncap_a_SOURCES += \
	ncap/host/host.c ncap/host/host.h \
	ncap/host/loop.c ncap/host/loop.h \
	ncap/host/view.c ncap/host/view.h \
	ncap/sim/inputs.c ncap/sim/inputs.h \
	ncap/host/worker.c ncap/host/worker.h \
	ncap/api/api.h \
	ncap/api/find.c \
	ncap/api/json.c ncap/api/json.h \
	ncap/api/objects.c \
	ncap/api/operation.c ncap/api/operation.h \
	ncap/api/raw.c \
	ncap/api/request.c \
	ncap/api/route.h \
	ncap/api/router.c \
	ncap/api/stims.c \
	ncap/api/teds.c \
	ncap/api/value.c \
	ncap/http/connection.c ncap/http/connection.h \
	ncap/http/server.c ncap/http/server.h \
	ncap/client/client.c ncap/client/client.h \
	ncap/client/local.c

ncap_libraries += $(SQLITE_LIBS)
ncap_libncap_a_SOURCES += \
	ncap/api/history.c \
	ncap/history/format.c \
	ncap/history/history.c ncap/history/history.h \
	ncap/history/query.c ncap/history/query.h \
	ncap/history/reader.c ncap/history/reader.h \
	ncap/history/series.c ncap/history/series.h \
	ncap/history/store.c ncap/history/store.h \
	ncap/history/writer.c ncap/history/writer.h \
	ncap/site/attributes.c \
	ncap/site/block.c ncap/site/block.h \
	ncap/site/elements.h \
	ncap/site/expect.c ncap/site/expect.h \
	ncap/site/hold.c \
	ncap/site/safe.c \
	ncap/site/settings.c \
	ncap/site/site.c ncap/site/site.h \
	ncap/site/stim.c ncap/site/stim.h

dist_schema_DATA += ncap/site/site.xsd
systemdunit_DATA = ncap/ncap.service
EXTRA_DIST += ncap/site/ncap.service.in
CLEANFILES += ncap/ncap.service
ncap/ncap.service: ncap/site/ncap.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) ncap && sed -e 's|@bindir[@]|$(bindir)|' \
		-e 's|@sysconfdir[@]|$(sysconfdir)|' $(srcdir)/ncap/site/ncap.service.in >$@

ncap_libncap_a_SOURCES += \
	ncap/client/endpoint.c ncap/client/endpoint.h \
	ncap/client/excerpt.c ncap/client/excerpt.h \
	ncap/client/uplink.c ncap/client/uplink.h \
	ncap/client/websocket.c ncap/client/websocket.h \
	ncap/client/remote.c \
	ncap/peer/calls.c ncap/peer/element.c ncap/peer/feed.c \
	ncap/peer/peer.c ncap/peer/peer.h \
	ncap/peer/proxy.c ncap/peer/proxy.h \
	ncap/peer/values.c ncap/peer/values.h

ncap_libncap_a_SOURCES += \
	ncap/fleet/alarms.c \
	ncap/fleet/ask.c ncap/fleet/element.c ncap/fleet/hear.c ncap/fleet/report.c \
	ncap/fleet/fleet.c ncap/fleet/fleet.h \
	ncap/fleet/roster.c ncap/fleet/roster.h

ncap_libncap_a_SOURCES += \
	ncap/check/check.c ncap/check/check.h \
	ncap/check/frames.c \
	ncap/check/probe.c ncap/check/probe.h \
	ncap/check/registers.c \
	ncap/check/teds.c \
	ncap/check/triggers.c

ncap_libncap_a_SOURCES += \
	ncap/api/access.c ncap/api/access.h \
	ncap/api/audit.c \
	ncap/api/metrics.c \
	ncap/api/prometheus.c ncap/api/prometheus.h \
	ncap/http/gate.c ncap/http/gate.h \
	ncap/http/headers.c ncap/http/headers.h \
	ncap/http/meter.c ncap/http/meter.h \
	ncap/http/upgrade.c ncap/http/upgrade.h \
	ncap/ws/binary.c ncap/ws/binary.h \
	ncap/ws/events.c ncap/ws/events.h \
	ncap/ws/exchange.c ncap/ws/exchange.h \
	ncap/ws/outbox.c ncap/ws/outbox.h \
	ncap/ws/socket.c ncap/ws/socket.h \
	ncap/ws/subscription.c ncap/ws/subscription.h

ncap_libraries += $(MOSQUITTO_LIBS)
ncap_libncap_a_SOURCES += \
	ncap/mqtt/broker.c ncap/mqtt/broker.h \
	ncap/mqtt/broker_address.c \
	ncap/mqtt/broker_thread.c ncap/mqtt/broker_thread.h

# See embed.h.
embedded_files = ncap/api/openapi.json
EXTRA_DIST += ncap/embed $(embedded_files)
CLEANFILES += ncap/embedded.c
ncap_libncap_a_SOURCES += ncap/embed.h
nodist_ncap_libncap_a_SOURCES = ncap/embedded.c
ncap/embedded.c: ncap/embed $(embedded_files) $(DYGRAPHS) Makefile
	$(AM_V_GEN)$(MKDIR_P) ncap && $(srcdir)/ncap/embed $(srcdir) $(embedded_files) $(DYGRAPHS) >$@.new \
		&& mv $@.new $@

include ncap/expression/Makefile.mk
include ncap/journal/Makefile.mk
include ncap/modbus/Makefile.mk
include ncap/plant/Makefile.mk
include ncap/rules/Makefile.mk
include ncap/page/Makefile.mk
include ncap/scenario/Makefile.mk
include ncap/petri/Makefile.mk

ncap_libncap_a_SOURCES += \
	ncap/mqtt/alarms.c \
	ncap/mqtt/binding.c ncap/mqtt/binding.h ncap/mqtt/services.h \
	ncap/mqtt/commands.c ncap/mqtt/element.c ncap/mqtt/samples.c \
	ncap/mqtt/subscriptions.c ncap/mqtt/teds.c ncap/mqtt/tims.c \
	ncap/mqtt/decode.c ncap/mqtt/encode.c ncap/mqtt/message.h \
	ncap/mqtt/layouts.c ncap/mqtt/layouts.h

ncap_libncap_a_SOURCES += \
	ncap/control/controller.c ncap/control/controller.h \
	ncap/control/on_off.c \
	ncap/control/pid.c \
	ncap/control/watchdog.c

ncap_libncap_a_SOURCES += \
	ncap/dot0/codes.c ncap/dot0/codes.h \
	ncap/dot0/exchange.c ncap/dot0/exchange.h \
	ncap/dot0/teds_manager.c \
	ncap/dot0/transducers.c \
	ncap/dot0/station_teds.c ncap/dot0/station_teds.h

bin_PROGRAMS += ncap/ncap
ncap_ncap_LDADD = $(ncap_libraries)
ncap_ncap_SOURCES = \
	ncap/cli/check.c \
	ncap/cli/commands.h \
	ncap/cli/display.c ncap/cli/display.h \
	ncap/cli/info.c \
	ncap/cli/journal.c \
	ncap/cli/main.c \
	ncap/cli/modbus_map.c \
	ncap/cli/net.c \
	ncap/cli/raw.c \
	ncap/cli/read.c \
	ncap/cli/scan.c \
	ncap/cli/serve.c \
	ncap/cli/session.c ncap/cli/session.h \
	ncap/cli/teds.c \
	ncap/cli/test.c \
	ncap/cli/watch.c \
	ncap/cli/write.c
