ncap_libncap_a_SOURCES += ncap/page/page.c ncap/page/page.h
EXTRA_DIST += ncap/page/.eslintrc.json ncap/page/tsconfig.json ncap/page/types.d.ts
embedded_files += \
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
