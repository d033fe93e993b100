/* The parts of the text report that are not rows of traffic. Each appends whole lines to `out`. */
#pragma once

#include "reports/capture/line_writer.h"

void orb_capture_text_detection(OrbLineWriter *writer, const OrbDetection *detection);
void orb_capture_text_finding(OrbLineWriter *writer, const OrbRecord *record);
void orb_capture_text_screen(OrbLineWriter *writer, const OrbDisplay *display, size_t indent);
void orb_capture_text_summary(OrbLineWriter *writer, const OrbRecord *record);
