#!/bin/sh
echo "1..0 # SKIP the unit tests need the Check library (Debian: check)"
