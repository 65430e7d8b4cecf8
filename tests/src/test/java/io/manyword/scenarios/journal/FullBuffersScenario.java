package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedStore;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.LogTailer;
import io.manyword.engine.rows.Persistence;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * Records so long that two or three fill a client's buffer, which then starts again or grows under those who read it. Every
 * word of a record is its stamp. All readers must find the same records at the same positions, and each commit once.
 */
public final class FullBuffersScenario implements Scenario {
    @Override
    public String name() {
        return "full-buffers";
    }

    @Override
    public String description() {
        return "Journal records that just fit, overfill or outgrow their buffers, beside collectors and a feed";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.DRAINED_FULL_BUFFER, RowBranch.COLLECTED_UNPUBLISHED, RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 150;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        private static final Tactics IMPATIENT = new Tactics(0);

        /** What one reader found between two positions: the stamps, by position. */
        private record Stretch(long from, long to, Map<Long, Long> stamps) {}

        private final Simulation simulation;
        private final Slots slots;
        private final Budget commits;
        private final int commitsForADrain;
        private final List<Integer> lengths = new ArrayList<>();
        private final List<Long> returned = new ArrayList<>();
        private final List<Stretch> stretches = new ArrayList<>();

        Run(Simulation simulation) {
            this.simulation = simulation;
            slots = new SimulatedStore(simulation, new Limits(simulation.clients(), 1, 1)).slots();
            commits = new Budget(4 * simulation.clients());
            commitsForADrain = 2 << simulation.random().nextInt(4);
        }

        void run() {
            RowInternals.showSlots(simulation, slots);
            simulation.focus().shortenLongCopies();
            simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
            simulation.spawnAll(this::write);
            simulation.spawn(this::follow);
            simulation.run();
            drain(new LogCollector(slots, IMPATIENT));

            TreeMap<Long, Long> journal = new TreeMap<>();
            stretches.forEach(stretch -> journal.putAll(stretch.stamps()));
            assertThat(journal.values()).as("the journal").doesNotHaveDuplicates();
            assertThat(returned).as("the commits that returned").isSubsetOf(journal.values());
            for (Stretch stretch : stretches) {
                assertThat(stretch.stamps())
                        .as("what one reader found from %d to %d", stretch.from(), stretch.to())
                        .isEqualTo(journal.subMap(stretch.from(), stretch.to()));
            }
        }

        private void write(Actor actor) {
            LogCollector collector = new LogCollector(slots, IMPATIENT);
            Persistence persistence = new Persistence(() -> drain(collector), () -> {});
            Attempt attempt = new Attempt(slots, actor.id(), IMPATIENT, persistence);
            while (commits.spend()) {
                long stamp = lengths.size();
                long[] body = new long[drawLength(actor.random())];
                Arrays.fill(body, stamp);
                lengths.add(body.length);
                actor.measure("log", () -> attempt.log(LogRecord.ROWS, body));
                returned.add(stamp);
                if (actor.random().nextInt(commitsForADrain) == 0) {
                    actor.measure("drain", () -> drain(collector));
                }
            }
        }

        /** With its ticket and its lead, a long record is within a word of half a buffer, or of a whole one. */
        private static int drawLength(SplittableRandom random) {
            int kind = random.nextInt(8);
            return kind < 3
                    ? 1 + random.nextInt(3)
                    : RowInternals.logBufferWords() / (kind < 7 ? 2 : 1) - 2 + random.nextInt(-1, 2);
        }

        private void drain(LogCollector collector) {
            if (collector.collect()) {
                note(collector.from(), collector.to(), collector.words(), collector.firstWord());
                collector.markWritten();
            }
        }

        private void follow(Actor actor) {
            LogTailer tailer = new LogTailer(slots, IMPATIENT, true);
            long position = 0;
            for (int left = 12 * simulation.clients(); left > 0 && !commits.isSpent(); left--) {
                long at = position;
                position = actor.measure("poll", () -> poll(tailer, at));
                simulation.backOff(50).idle();
            }
        }

        /** Returns the next position. */
        private long poll(LogTailer tailer, long position) {
            LogTailer.Found found = tailer.read(position);
            switch (found) {
                case RECORD -> note(position, tailer.end(), tailer.words(), tailer.lead());
                case FILLER -> stretches.add(new Stretch(position, tailer.end(), Map.of()));
                case WRITTEN, NOTHING -> {
                    return Math.max(position, LogCollector.written(slots));
                }
                default -> throw new AssertionError("The feed found " + found + " at " + position);
            }
            return tailer.end();
        }

        private void note(long from, long to, long[] words, int first) {
            Map<Long, Long> stamps = new HashMap<>();
            int end = first + (int) ((to - from) / Long.BYTES);
            for (int at = first; at < end; at += words[at] == LogRecord.FILLER ? 1 : LogRecord.words(words[at])) {
                if (words[at] != LogRecord.FILLER) {
                    stamps.put(from + (long) (at - first) * Long.BYTES, stampOfWholeRecord(words, at));
                }
            }
            stretches.add(new Stretch(from, to, stamps));
        }

        private long stampOfWholeRecord(long[] words, int lead) {
            long stamp = words[lead + 1];
            int length = lengths.get((int) stamp);
            boolean whole = words[lead] == LogRecord.lead(LogRecord.ROWS, 1 + length);
            for (int at = 1; whole && at <= length; at++) {
                whole = words[lead + at] == stamp;
            }
            if (!whole) {
                throw new AssertionError("Record " + stamp + " is torn");
            }
            return stamp;
        }
    }
}
