package io.manyword.jvm;

import static io.manyword.jvm.SoakWorker.BALANCE;
import static io.manyword.jvm.SoakWorker.ROWS;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.rows.Counter;
import io.manyword.jvm.SoakWorker.Transfer;
import io.manyword.memory.Access;
import io.manyword.memory.MappedRegion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;

/**
 * Four JVMs move money between eight rows while they are killed and paused. They differ in JDK, access and tactics.
 * The store has four slots, so each new worker must take over the dead one's, and lane n stays in slot n.
 */
final class Soak implements AutoCloseable {
    static final int LANES = 4;

    /** What each survivor must commit while a victim is down. */
    private static final int PROGRESS = 1000;

    /** A JVM that starts beside busy workers gets only a part of a core, and they burn the rest. */
    private static final int STARTED_AHEAD = 9;

    record Report(long commits, int killsInCommit, int pausesInCommit, long resets, long fileBytes) {}

    private final Path path;
    private final Path receiptsPath;
    private final Random random;
    private final MappedRegion receipts;
    private final Store store;
    private final Client auditor;
    private final Table accounts;
    private final StoreProbe probe;
    private final ChildJvm[] workers = new ChildJvm[LANES];
    private final Deque<ChildJvm> waiting = new ArrayDeque<>();
    private final List<Jdk> jdks = Jdk.currentAndNewest();
    private int launches;
    private int killsInCommit;
    private int pausesInCommit;

    /** The seed fixes the order of the faults and their victims, but not the instruction that each one hits. */
    Soak(Path directory, long seed) throws IOException {
        path = directory.resolve("soak.mw");
        receiptsPath = Files.write(directory.resolve("receipts"), new byte[MappedRegion.PAGE_BYTES]);
        random = new Random(seed);
        try (Store creator = Store.open(path, StoreOptions.defaults().clientSlots(LANES))) {
            creator.table("accounts", SoakWorker.ACCOUNT, ROWS);
        }
        receipts = MappedRegion.open(receiptsPath, true, false, Access.VAR_HANDLE);
        store = Store.open(path, StoreOptions.defaults().readOnly(true));
        auditor = store.connect();
        accounts = store.table("accounts");
        probe = new StoreProbe(path);
    }

    Report run(int kills, int pauses) throws IOException {
        while (waiting.size() < Math.min(LANES + kills, STARTED_AHEAD)) {
            startWorker();
        }
        IntStream.range(0, LANES).forEach(this::launch);
        IntStream.range(0, LANES).forEach(this::awaitProgress);
        long fileBytes = Files.size(path);
        long allocatedBytes = probe.allocatedBytes();

        List<Runnable> faults = new ArrayList<>(Collections.nCopies(kills, this::killOne));
        faults.addAll(Collections.nCopies(pauses, this::pauseOne));
        Collections.shuffle(faults, random);
        faults.forEach(Runnable::run);

        CloseHelper.closeAll(workers);
        long commits = auditEveryBalance();
        assertThat(Files.size(path)).as("the file's length").isEqualTo(fileBytes);
        assertThat(probe.allocatedBytes()).as("the allocated bytes").isEqualTo(allocatedBytes);
        return new Report(commits, killsInCommit, pausesInCommit, probe.total(Counter.RESETS), fileBytes);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(
                () -> CloseHelper.closeAll(workers), () -> CloseHelper.closeAll(waiting), probe, store, receipts);
    }

    private void killOne() {
        int lane = random.nextInt(LANES);
        workers[lane].close();
        killsInCommit += probe.isCommitting(lane) ? 1 : 0;
        checkWhileDown(lane);
        launch(lane);
        awaitProgress(lane);
    }

    private void pauseOne() {
        int lane = random.nextInt(LANES);
        workers[lane].pause();
        pausesInCommit += probe.isCommitting(lane) ? 1 : 0;
        checkWhileDown(lane);
        workers[lane].resume();
        awaitProgress(lane);
    }

    private void startWorker() {
        Access access = Access.values()[launches % 2];
        Jdk jdk = jdks.get(launches / 2 % jdks.size());
        launches++;
        waiting.add(ChildJvm.start(jdk, access, SoakWorker.class, path, receiptsPath));
        waiting.getLast().expect("waiting");
    }

    private void launch(int lane) {
        if (waiting.isEmpty()) {
            startWorker();
        }
        workers[lane] = waiting.remove();
        workers[lane].send(Integer.toString(lane));
        workers[lane].expect("running");
    }

    private void checkWhileDown(int victim) {
        IntStream.range(0, LANES).filter(lane -> lane != victim).forEach(this::awaitProgress);
        committedAndAcknowledged(victim);
        long sum = auditor.computeLong(tx -> IntStream.range(0, ROWS)
                .mapToLong(row -> tx.row(accounts, row).get(BALANCE))
                .sum());
        assertThat(sum).as("the sum of the balances").isZero();
    }

    private void awaitProgress(int lane) {
        long target = acknowledged(lane) + PROGRESS;
        Patience.until("lane " + lane + " has gone on", () -> acknowledged(lane) >= target || !workers[lane].isAlive());
        assertThat(workers[lane].isAlive()).as("lane %d is alive", lane).isTrue();
    }

    /** A worker that was stopped may have made one commit that it had no time to acknowledge. */
    private long committedAndAcknowledged(int lane) {
        long committed = SoakWorker.committed(auditor, accounts, lane);
        assertThat(committed).as("commits of lane %d", lane).isBetween(acknowledged(lane), acknowledged(lane) + 1);
        return committed;
    }

    /** Replays every lane's transfers, and returns their number. */
    private long auditEveryBalance() {
        long[] expected = new long[ROWS];
        long commits = 0;
        for (int lane = 0; lane < LANES; lane++) {
            long committed = committedAndAcknowledged(lane);
            for (long number = 0; number < committed; number++) {
                Transfer transfer = Transfer.of(lane, number);
                expected[transfer.from()] -= transfer.amount();
                expected[transfer.to()] += transfer.amount();
            }
            commits += committed;
        }
        assertThat(IntStream.range(0, ROWS)
                        .mapToLong(row -> auditor.get(accounts, row, BALANCE))
                        .toArray())
                .as("the balances")
                .containsExactly(expected);
        return commits;
    }

    private long acknowledged(int lane) {
        return receipts.getAcquire(SoakWorker.receiptOffset(lane));
    }
}
