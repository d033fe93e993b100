#include "decoders/capture/waveform/levels.h"

#include <glib.h>
#include <math.h>

enum {
    GROUP_COUNT = 64, /* coarse, so that noise and the steps of a converter make one peak */
    GROUP_SIZE = ORB_HISTOGRAM_BINS / GROUP_COUNT,
};

static const double smallest_swing_v = 0.15;

/* The mean voltage of a group and its neighbours. */
static double level_near(const OrbHistogram *histogram, int group)
{
    double weight = 0;
    double moment = 0;
    for (int bin = MAX(group - 1, 0) * GROUP_SIZE; bin < MIN(group + 2, GROUP_COUNT) * GROUP_SIZE;
         bin++) {
        weight += (double)histogram->counts[bin];
        moment += (double)histogram->counts[bin] * (bin + 0.5);
    }
    const double range = histogram->maximum - histogram->minimum;
    return histogram->minimum + (weight > 0 ? moment / weight * range / ORB_HISTOGRAM_BINS : 0);
}

/*
 * A line may idle for all but a thousandth of a capture, so the second level is judged more by
 * its distance than by its height; yet a few samples of a spike must not outweigh it.
 */
static int find_second_peak(const double *groups, int first)
{
    int best = first;
    double best_score = 0;
    for (int step = -1; step <= 1; step += 2) {
        double valley = groups[first];
        for (int group = first + step; group >= 0 && group < GROUP_COUNT; group += step) {
            const double distance = group - first;
            const double score =
                groups[group] > 2 * valley ? sqrt(groups[group] - valley) * distance * distance : 0;
            if (score > best_score) {
                best = group;
                best_score = score;
            }
            valley = MIN(valley, groups[group]);
        }
    }
    return best;
}

bool orb_levels_find(const OrbHistogram *histogram, OrbLevels *levels)
{
    double groups[GROUP_COUNT] = {0};
    int first = 0;
    for (int bin = 0; bin < ORB_HISTOGRAM_BINS; bin++) {
        const int group = bin / GROUP_SIZE;
        groups[group] += (double)histogram->counts[bin];
        first = groups[group] > groups[first] ? group : first;
    }
    const double resting = level_near(histogram, first);
    const double other = level_near(histogram, find_second_peak(groups, first));
    if (fabs(other - resting) < smallest_swing_v) {
        *levels = (OrbLevels){resting, resting};
        return false;
    }
    *levels = (OrbLevels){MIN(resting, other), MAX(resting, other)};
    return true;
}
