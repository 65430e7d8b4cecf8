package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.verify.Verifier;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Damages each file of a journal in each way, with the store gone and with the store running. */
class LostFilesTest {
    private static final int COMMITS = 30;
    private static final String FIRST_SEGMENT = "0000000000000001-0000000000000000.log";

    private final SplittableRandom random = new SplittableRandom(1);

    @ParameterizedTest
    @EnumSource(names = {"DELETED", "EMPTIED", "HALVED", "CUT"})
    void damageIsReportedAndNeverTakenForTheEnd(Damage damage) {
        SimulatedDisk whole = threeEras();
        assertThat(filesOf(whole)).hasSizeGreaterThan(12);
        for (String name : filesOf(whole)) {
            SimulatedDisk disk = copyOf(whole);
            damage.strike(disk, name, Map.of());
            assertThat(Verifier.checkJournal(disk))
                    .as(name)
                    .singleElement()
                    .asString()
                    .contains("is damaged");
            assertRefusedOrHas(COMMITS, disk, name);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void noSetOfMissingFilesLosesACommitUnnoticed(int eras) {
        SimulatedDisk whole = new SimulatedDisk();
        for (int era = 0; era < eras; era++) {
            new CountingStore(whole).addDurably(4);
        }
        List<String> names = filesOf(whole);
        // A directory that has lost every file looks like a new one.
        for (int set = 1; set < (1 << names.size()) - 1; set++) {
            SimulatedDisk disk = copyOf(whole);
            for (int i = 0; i < names.size(); i++) {
                if ((set >> i & 1) != 0) {
                    disk.put(names.get(i), null);
                }
            }
            assertRefusedOrHas(4L * eras, disk, "with only " + filesOf(disk));
        }
    }

    @ParameterizedTest
    @EnumSource
    void syncHealsWhatARunningStoreLoses(Damage damage) {
        SimulatedDisk whole = threeEras();
        SimulatedDisk sample = copyOf(whole);
        new CountingStore(sample).addDurably(7);
        for (String name : filesOf(sample)) {
            for (int later = 0; later < 2; later++) {
                SimulatedDisk disk = copyOf(whole);
                CountingStore counting = new CountingStore(disk).addDurably(5);
                Map<String, byte[]> older = disk.contents();
                counting.addDurably(2);
                damage.strike(disk, name, older);
                counting.addDurably(later).store.sync();
                assertThat(countAfterPowerCut(disk)).as(name).isEqualTo(COMMITS + 7 + later);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DELETED", "CUT", "REPLACED_BY_OLDER_COPY"})
    void segmentLostAtAnySystemCallOfAFlushIsHealedByTheNextSync(Damage damage) {
        boolean done = false;
        for (int calls = 1; !done; calls++) {
            SimulatedDisk disk = new SimulatedDisk();
            CountingStore counting = new CountingStore(disk).addDurably(1);
            Map<String, byte[]> older = disk.contents();
            IntStream.range(0, 5).forEach(commit -> counting.add());
            Actor flusher = counting.machine.spawn(actor -> counting.store.sync());
            flusher.runUntilSystemCalls(calls);
            done = flusher.isDone();
            damage.strike(disk, FIRST_SEGMENT, older);
            flusher.runAlone();
            counting.store.sync();
            assertThat(new CountingStore(disk.copyOfSynced()).count())
                    .as("after %d calls", calls)
                    .isEqualTo(6);
        }
    }

    @Test
    void checkpointOutlivesTheDeletionOfASegmentThatItHasJustCreated() {
        SimulatedDisk disk = new SimulatedDisk();
        CountingStore counting = new CountingStore(disk);
        counting.add();
        disk.put(FIRST_SEGMENT, null);
        Actor checkpointer = counting.machine.spawn(actor -> counting.journal.checkpoint());
        while (!disk.contents().containsKey(FIRST_SEGMENT)) {
            checkpointer.runSteps(1);
        }
        disk.put(FIRST_SEGMENT, null);
        checkpointer.runAlone();
        counting.store.sync();
        assertThat(countAfterPowerCut(disk)).isEqualTo(1);
    }

    @Test
    void syncDoesNotTrustRecordsThatALateWriterPutBackUnsynced() {
        boolean done = false;
        for (int calls = 1; !done; calls++) {
            SimulatedDisk disk = new SimulatedDisk();
            CountingStore counting = new CountingStore(disk).addDurably(1);
            counting.journal.checkpoint();
            counting.addDurably(1).journal.checkpoint();
            IntStream.range(0, 2).forEach(commit -> counting.add());
            disk.put(FIRST_SEGMENT, null);
            Actor flusher = counting.machine.spawn(actor -> counting.store.sync());
            Actor late = counting.machine.spawn(actor -> counting.journal.drain());
            flusher.runUntilSystemCalls(1);
            late.runUntilSystemCalls(1);
            flusher.runUntilSystemCalls(calls);
            done = flusher.isDone();
            late.runAlone();
            flusher.runAlone();
            assertThat(new CountingStore(disk.copyOfSynced()).count())
                    .as("after %d calls", calls)
                    .isEqualTo(4);
        }
    }

    @Test
    void syncWatchesACheckpointWhoseWriterHasStopped() {
        SimulatedDisk disk = new SimulatedDisk();
        CountingStore counting = new CountingStore(disk).addDurably(2);
        Actor writer = counting.machine.spawn(actor -> counting.journal.checkpoint());
        List<String> checkpoints = List.of();
        while (checkpoints.size() < 2) {
            writer.runUntilSystemCalls(1);
            checkpoints = filesOf(disk).stream()
                    .filter(name -> name.endsWith(".checkpoint"))
                    .toList();
        }
        disk.overwrite(checkpoints.get(1), new byte[0]);
        counting.store.sync();
        assertThat(new CountingStore(disk.copyOfSynced()).count()).isEqualTo(2);
    }

    @Test
    void checkpointThatBeganBeforeAnEraWasLostDoesNotPassForItsHealing() {
        SimulatedDisk disk = new SimulatedDisk();
        CountingStore counting = new CountingStore(disk).addDurably(2);
        Actor checkpointer = counting.machine.spawn(actor -> counting.journal.checkpoint());
        checkpointer.runUntilSystemCalls(0);
        disk.put("0000000000000001.era", null);
        Actor flusher = counting.machine.spawn(actor -> counting.store.sync());
        while (counting.journal.isSynced() && !flusher.isDone()) {
            flusher.runSteps(1);
        }
        // It has taken the filler's ticket, and its next CAS raises the doubt.
        flusher.runUntilAfter(step -> step.kind() == Step.Kind.CAS);
        checkpointer.runAlone();
        flusher.runAlone();
        assertThat(flusher.isDone()).isTrue();
        assertThat(new CountingStore(disk.copyOfSynced()).count()).isEqualTo(2);
    }

    @Test
    void syncNoticesALossAmongMoreFilesThanItLooksAtEachTime() {
        for (int victim = 0; victim < 50; victim += 7) {
            SimulatedDisk disk = new SimulatedDisk();
            CountingStore counting = new CountingStore(disk);
            IntStream.range(0, 200).forEach(commit -> counting.add());
            counting.addDurably(2);
            disk.put(filesOf(disk).get(victim), null);
            counting.store.sync();
            assertThat(countAfterPowerCut(disk)).isEqualTo(202);
        }
    }

    @Test
    void powerCutAtAnySystemCallOfACreationOrARecoveryLosesNothing() {
        for (int commits : new int[] {0, 3}) {
            SimulatedDisk before = new SimulatedDisk();
            if (commits > 0) {
                new CountingStore(before).addDurably(commits);
            }
            boolean done = false;
            for (int calls = 0; !done; calls++) {
                for (int cut = 0; cut < 3; cut++) {
                    SimulatedDisk disk = copyOf(before);
                    try (Simulation machine = Simulation.scripted(1)) {
                        SimulatedBoot boot = new SimulatedBoot(machine, disk, CountingStore.LIMITS);
                        Actor starter = machine.spawn(actor -> boot.start());
                        starter.runUntilSystemCalls(calls);
                        done = starter.isDone();
                    }
                    assertThat(countAfterPowerCut(disk))
                            .as("after %d calls", calls)
                            .isEqualTo(commits);
                }
            }
        }
    }

    @Test
    void erasOfBothVersionsMakeOneJournal() {
        SimulatedDisk disk = new SimulatedDisk();
        CountingStore first = new CountingStore(disk).addDurably(5);
        assertThat(first.count()).isEqualTo(5);
        Era era = new JournalFiles(disk).newestEra();
        Era old = new Era(1, 1, era.start(), era.lineage(), era.segmentBytes(), era.token(), era.header(), era.store());
        disk.delete("0000000000000001.era");
        old.publish(disk);
        assertThat(new JournalFiles(disk).newestEra()).isEqualTo(old);

        new CountingStore(disk).addDurably(5);

        assertThat(new JournalFiles(disk).newestEra().version()).isEqualTo(2);
        assertThat(Verifier.checkJournal(disk)).isEmpty();
        assertThat(countAfterPowerCut(disk)).isEqualTo(10);
    }

    @Test
    void endLiesAfterTheLastWholeRecordWhetherSyncedOrNot() {
        SimulatedDisk disk = threeEras();
        CountingStore counting = new CountingStore(disk);
        for (int commit = 0; commit < 12; commit++) {
            try (JournalReader reader = new JournalReader(disk)) {
                assertThat(reader.end()).isEqualTo(reader.replay((type, body, words) -> {}));
            }
            counting.add();
            counting.journal.drain();
            switch (commit % 4) {
                case 1 -> counting.store.sync();
                case 2 -> counting.journal.checkpoint();
                default -> {}
            }
        }
        counting.addDurably(1);
        try (JournalReader reader = new JournalReader(disk)) {
            assertThat(reader.end()).isEqualTo(counting.store.journalPosition());
        }
        filesOf(disk).stream().filter(name -> name.endsWith(".log")).forEach(name -> disk.put(name, null));
        try (JournalReader reader = new JournalReader(disk)) {
            assertThatThrownBy(reader::end).hasMessageContaining("had been synced");
        }
    }

    /** The first era holds records that only change feeds need. */
    private static SimulatedDisk threeEras() {
        SimulatedDisk disk = new SimulatedDisk();
        CountingStore first = new CountingStore(disk).addDurably(5);
        first.journal.checkpoint();
        first.addDurably(5);
        new CountingStore(disk).addDurably(10);
        new CountingStore(disk).addDurably(10);
        return disk;
    }

    private static SimulatedDisk copyOf(SimulatedDisk original) {
        SimulatedDisk disk = original.copy();
        disk.attachTo(Simulation.scripted(0));
        return disk;
    }

    private static List<String> filesOf(SimulatedDisk disk) {
        return disk.contents().keySet().stream()
                .filter(name -> !name.endsWith(".closed"))
                .toList();
    }

    private long countAfterPowerCut(SimulatedDisk disk) {
        disk.cutPower(random);
        return new CountingStore(disk).count();
    }

    private static void assertRefusedOrHas(long commits, SimulatedDisk disk, String what) {
        try {
            assertThat(new CountingStore(disk).count()).as(what).isEqualTo(commits);
        } catch (JournalException refused) {
            assertThat(refused).as(what).hasMessageContaining("is damaged");
        }
    }
}
