package io.manyword.cli.demo;

import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.FailureException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Keeps a worker in every seat. */
final class Crew {
    /** The exit codes after SIGHUP, SIGINT, SIGKILL and SIGTERM. */
    private static final Set<Integer> KILLED = Set.of(129, 130, 137, 143);

    private final Scratch scratch;
    private final Ledger ledger;
    private final Cleanup cleanup;
    private final List<WorkerProcess> workers = new ArrayList<>();

    /** Differs from crew to crew, since a replicated store remembers the arrivals of the last. */
    private long started = System.nanoTime();

    Crew(Scratch scratch, Ledger ledger, Cleanup cleanup) throws IOException {
        this.scratch = scratch;
        this.ledger = ledger;
        this.cleanup = cleanup;
        for (int seat = 0; seat < ledger.lanes(); seat++) {
            workers.add(start(seat));
        }
    }

    /** The workers that have joined the store. */
    List<WorkerProcess> atWork() {
        return workers.stream()
                .filter(worker -> ledger.hasArrived(worker.seat(), worker.serial()))
                .toList();
    }

    /** Replaces workers that were killed, by the demo or by anybody else. One that failed by itself ends the demo. */
    void replaceDead() throws IOException {
        for (int seat = 0; seat < workers.size(); seat++) {
            Process process = workers.get(seat).process();
            if (!process.isAlive()) {
                if (!KILLED.contains(process.exitValue())) {
                    throw new FailureException(
                            "A worker failed with exit code " + process.exitValue() + ": " + logOf(seat));
                }
                cleanup.close(workers.get(seat));
                workers.set(seat, start(seat));
            }
        }
    }

    void dismiss() throws IOException {
        for (WorkerProcess worker : workers) {
            cleanup.close(worker);
        }
    }

    private WorkerProcess start(int seat) throws IOException {
        return cleanup.open(() -> WorkerProcess.start(scratch, seat, ++started));
    }

    private String logOf(int seat) throws IOException {
        return new String(Files.readAllBytes(scratch.log(seat)), StandardCharsets.UTF_8).strip();
    }
}
