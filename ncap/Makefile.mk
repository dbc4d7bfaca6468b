# Everything but the command line, so that tests and benchmarks can link it.
noinst_LIBRARIES += ncap/libncap.a
ncap_libraries = ncap/libncap.a lib1451/adapters/lib1451-adapters.la $(teds_libraries) \
	$(LWS_LIBS) $(SQLITE_LIBS) $(MOSQUITTO_LIBS)
ncap_libncap_a_SOURCES = \
	ncap/api/access.c ncap/api/access.h \
	ncap/api/api.h \
	ncap/api/argument.c ncap/api/argument.h \
	ncap/api/audit.c \
	ncap/api/embed.h \
	ncap/api/find.c \
	ncap/api/history.c \
	ncap/api/json.c ncap/api/json.h \
	ncap/api/metrics.c \
	ncap/api/objects.c \
	ncap/api/operation.c ncap/api/operation.h \
	ncap/api/raw.c \
	ncap/api/request.c \
	ncap/api/route.h \
	ncap/api/router.c \
	ncap/api/stims.c \
	ncap/api/teds.c \
	ncap/api/value.c \
	ncap/assembly/assembly.h \
	ncap/assembly/routes.c \
	ncap/assembly/site.c \
	ncap/check/check.c ncap/check/check.h \
	ncap/check/frames.c \
	ncap/check/probe.c ncap/check/probe.h \
	ncap/check/registers.c \
	ncap/check/teds.c \
	ncap/check/triggers.c \
	ncap/client/client.c ncap/client/client.h \
	ncap/client/endpoint.c ncap/client/endpoint.h \
	ncap/client/excerpt.c ncap/client/excerpt.h \
	ncap/client/local.c \
	ncap/client/remote.c \
	ncap/client/trouble.c ncap/client/trouble.h \
	ncap/client/uplink.c ncap/client/uplink.h \
	ncap/client/websocket.c ncap/client/websocket.h \
	ncap/control/controller.c ncap/control/controller.h \
	ncap/control/on_off.c \
	ncap/control/pid.c \
	ncap/control/problems.c \
	ncap/control/watchdog.c \
	ncap/dot0/codes.c ncap/dot0/codes.h \
	ncap/dot0/exchange.c ncap/dot0/exchange.h \
	ncap/dot0/station_teds.c ncap/dot0/station_teds.h \
	ncap/dot0/teds_manager.c \
	ncap/dot0/transducers.c \
	ncap/explain/explain.c ncap/explain/explain.h \
	ncap/explain/fault.c ncap/explain/fault.h \
	ncap/explain/priority.c ncap/explain/priority.h \
	ncap/expression/evaluate.c \
	ncap/expression/expression.h \
	ncap/expression/memory.c \
	ncap/expression/node.h \
	ncap/expression/operations.c \
	ncap/expression/parse.c \
	ncap/expression/units.c \
	ncap/fleet/alarms.c \
	ncap/fleet/ask.c \
	ncap/fleet/element.c ncap/fleet/element.h \
	ncap/fleet/fleet.c ncap/fleet/fleet.h \
	ncap/fleet/hear.c \
	ncap/fleet/report.c \
	ncap/fleet/roster.c ncap/fleet/roster.h \
	ncap/history/format.c \
	ncap/history/history.c ncap/history/history.h \
	ncap/history/identity.c ncap/history/identity.h \
	ncap/history/query.c ncap/history/query.h \
	ncap/history/reader.c ncap/history/reader.h \
	ncap/history/series.c ncap/history/series.h \
	ncap/history/store.c ncap/history/store.h \
	ncap/history/writer.c ncap/history/writer.h \
	ncap/host/host.c ncap/host/host.h \
	ncap/host/loop.c ncap/host/loop.h \
	ncap/host/sim_inputs.c ncap/host/sim_inputs.h \
	ncap/host/view.c ncap/host/view.h \
	ncap/host/worker.c ncap/host/worker.h \
	ncap/http/connection.c ncap/http/connection.h \
	ncap/http/gate.c ncap/http/gate.h \
	ncap/http/headers.c ncap/http/headers.h \
	ncap/http/meter.c ncap/http/meter.h \
	ncap/http/server.c ncap/http/server.h \
	ncap/http/upgrade.c ncap/http/upgrade.h \
	ncap/journal/alarms.c \
	ncap/journal/commit.c \
	ncap/journal/disk.c ncap/journal/disk.h \
	ncap/journal/journal.c ncap/journal/journal.h \
	ncap/journal/records.c ncap/journal/records.h \
	ncap/journal/routes.c ncap/journal/routes.h \
	ncap/journal/state.h \
	ncap/link/ftdi_address.c ncap/link/ftdi_address.h \
	ncap/link/gpio_address.c ncap/link/gpio_address.h \
	ncap/link/links.c ncap/link/links.h \
	ncap/link/trace.c ncap/link/trace.h \
	ncap/mqtt/alarms.c \
	ncap/mqtt/binding.c ncap/mqtt/binding.h \
	ncap/mqtt/broker.c ncap/mqtt/broker.h \
	ncap/mqtt/broker_address.c \
	ncap/mqtt/broker_thread.c ncap/mqtt/broker_thread.h \
	ncap/mqtt/commands.c \
	ncap/mqtt/decode.c \
	ncap/mqtt/encode.c \
	ncap/mqtt/layouts.c ncap/mqtt/layouts.h \
	ncap/mqtt/message.h \
	ncap/mqtt/samples.c \
	ncap/mqtt/services.h \
	ncap/mqtt/subscriptions.c \
	ncap/mqtt/teds.c \
	ncap/mqtt/tims.c \
	ncap/page/page.c ncap/page/page.h \
	ncap/peer/calls.c \
	ncap/peer/element.c ncap/peer/element.h \
	ncap/peer/feed.c \
	ncap/peer/peer.c ncap/peer/peer.h \
	ncap/peer/proxy.c ncap/peer/proxy.h \
	ncap/peer/values.c ncap/peer/values.h \
	ncap/petri/controller.c ncap/petri/controller.h \
	ncap/petri/element.c ncap/petri/element.h \
	ncap/petri/extension.c \
	ncap/petri/labels.c \
	ncap/petri/net.c ncap/petri/net.h \
	ncap/petri/nets.c ncap/petri/nets.h \
	ncap/petri/pnml.c ncap/petri/pnml.h \
	ncap/petri/report.c ncap/petri/report.h \
	ncap/petri/routes.c ncap/petri/routes.h \
	ncap/petri/step.c \
	ncap/petri/store.c ncap/petri/store.h \
	ncap/plant/join.c \
	ncap/plant/members.h \
	ncap/plant/plant.c ncap/plant/plant.h \
	ncap/plant/time.c \
	ncap/plant/wire.c ncap/plant/wire.h \
	ncap/rules/block.c \
	ncap/rules/element.h \
	ncap/rules/ports.c \
	ncap/rules/read.c \
	ncap/rules/rules.h \
	ncap/rules/scan.c \
	ncap/rules/symbols.c \
	ncap/scenario/action.c \
	ncap/scenario/cue.c \
	ncap/scenario/expect.c \
	ncap/scenario/html.c \
	ncap/scenario/junit.c \
	ncap/scenario/line.c ncap/scenario/line.h \
	ncap/scenario/question.c ncap/scenario/question.h \
	ncap/scenario/read.c \
	ncap/scenario/reading.c \
	ncap/scenario/report.c ncap/scenario/report.h \
	ncap/scenario/request.c \
	ncap/scenario/result.h \
	ncap/scenario/run.c ncap/scenario/run.h \
	ncap/scenario/scenario.c ncap/scenario/scenario.h \
	ncap/scenario/step.c \
	ncap/scenario/suite.c ncap/scenario/suite.h \
	ncap/sim/device.c ncap/sim/device.h \
	ncap/sim/signals.c ncap/sim/signals.h \
	ncap/sim/sim.c ncap/sim/sim.h \
	ncap/sim/timing.c ncap/sim/timing.h \
	ncap/sim/wire.c ncap/sim/wire.h \
	ncap/site/attributes.c \
	ncap/site/block.c ncap/site/block.h \
	ncap/site/elements.h \
	ncap/site/expect.c ncap/site/expect.h \
	ncap/site/hold.c \
	ncap/site/mqtt.c \
	ncap/site/safe.c \
	ncap/site/settings.c \
	ncap/site/site.c ncap/site/site.h \
	ncap/site/stim.c ncap/site/stim.h \
	ncap/ws/binary.c ncap/ws/binary.h \
	ncap/ws/events.c ncap/ws/events.h \
	ncap/ws/exchange.c ncap/ws/exchange.h \
	ncap/ws/outbox.c ncap/ws/outbox.h \
	ncap/ws/socket.c ncap/ws/socket.h \
	ncap/ws/subscription.c ncap/ws/subscription.h

ncap_libncap_a_SOURCES += ncap/modbus/binding.h
if HAVE_MODBUS
ncap_libraries += $(MODBUS_LIBS)
ncap_libncap_a_SOURCES += \
	ncap/modbus/element.c \
	ncap/modbus/exchange.c ncap/modbus/exchange.h \
	ncap/modbus/listener.c ncap/modbus/listener.h \
	ncap/modbus/map.c ncap/modbus/map.h \
	ncap/modbus/pins.c ncap/modbus/pins.h \
	ncap/modbus/plc.c ncap/modbus/plc.h \
	ncap/modbus/plc_element.c \
	ncap/modbus/point.c ncap/modbus/point.h \
	ncap/modbus/transfer.c ncap/modbus/transfer.h
else
ncap_libncap_a_SOURCES += ncap/modbus/absent.c
endif

dist_schema_DATA += ncap/site/site.xsd
systemdunit_DATA = ncap/ncap.service
EXTRA_DIST += ncap/site/ncap.service.in
CLEANFILES += ncap/ncap.service
ncap/ncap.service: ncap/site/ncap.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) ncap && sed -e 's|@bindir[@]|$(bindir)|' \
		-e 's|@sysconfdir[@]|$(sysconfdir)|' $(srcdir)/ncap/site/ncap.service.in >$@

# See api/embed.h.
embedded_files = \
	ncap/api/openapi.json \
	ncap/page/alarms.js \
	ncap/page/base.css \
	ncap/page/blocks.js \
	ncap/page/channel.js \
	ncap/page/chart.js \
	ncap/page/connection.js \
	ncap/page/control.js \
	ncap/page/details.js \
	ncap/page/dom.js \
	ncap/page/drawing.js \
	ncap/page/fleet.css \
	ncap/page/fleet.js \
	ncap/page/format.js \
	ncap/page/geometry.js \
	ncap/page/history.js \
	ncap/page/icon.svg \
	ncap/page/index.html \
	ncap/page/journal.css \
	ncap/page/layout.css \
	ncap/page/link.js \
	ncap/page/log.js \
	ncap/page/main.js \
	ncap/page/model.js \
	ncap/page/nets.css \
	ncap/page/nets.js \
	ncap/page/pager.js \
	ncap/page/poll.js \
	ncap/page/reading.js \
	ncap/page/signals.js \
	ncap/page/simulate.js \
	ncap/page/site.js \
	ncap/page/status.js \
	ncap/page/stims.js \
	ncap/page/teds.js \
	ncap/page/traces.js
EXTRA_DIST += ncap/page/.eslintrc.json ncap/page/tsconfig.json ncap/page/types.d.ts
EXTRA_DIST += ncap/api/embed $(embedded_files)
CLEANFILES += ncap/embedded.c
nodist_ncap_libncap_a_SOURCES = ncap/embedded.c
ncap/embedded.c: ncap/api/embed $(embedded_files) $(DYGRAPHS) Makefile
	$(AM_V_GEN)$(MKDIR_P) ncap && $(srcdir)/ncap/api/embed $(srcdir) \
		$(embedded_files) $(DYGRAPHS) >$@.new && mv $@.new $@

bin_PROGRAMS += ncap/ncap
ncap_ncap_LDADD = $(ncap_libraries)
ncap_ncap_SOURCES = \
	ncap/cli/arguments.c ncap/cli/arguments.h \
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
