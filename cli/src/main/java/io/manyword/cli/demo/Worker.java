package io.manyword.cli.demo;

import io.manyword.NotPrimaryException;
import io.manyword.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** A worker JVM. It applies payments until it is killed, or until its parent is. */
final class Worker {
    private static final int BATCH = 1_000;
    private static final long IDLE_NANOS = 500_000;

    private Worker() {}

    /** The arguments are the scratch directory, the seat, the serial number and the parent's process id. */
    public static void main(String[] arguments) throws IOException {
        Scratch scratch = new Scratch(Path.of(arguments[0]));
        // When a parent dies while one of its group is stopped, the kernel may send SIGHUP to all of them.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (ProcessHandle.current().parent().map(ProcessHandle::pid).orElse(0L) != Long.parseLong(arguments[3])) {
                remove(scratch);
            }
        }));

        Thread work = new Thread(() -> work(scratch, Integer.parseInt(arguments[1]), Long.parseLong(arguments[2])));
        work.setDaemon(true);
        work.setUncaughtExceptionHandler((thread, failure) -> {
            System.err.println(failure);
            // When its store is no longer the primary, the parent sees that too, and kills it.
            if (!(failure instanceof NotPrimaryException)) {
                System.exit(1);
            }
        });
        work.start();

        // The parent never closes this pipe, so its end means that the parent died without cleaning up.
        System.in.transferTo(OutputStream.nullOutputStream());
        remove(scratch);
    }

    private static void remove(Scratch scratch) {
        try {
            scratch.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void work(Scratch scratch, int seat, long serial) {
        Ledger ledger = new Ledger(Store.open(scratch.store()));
        ledger.arrive(seat, serial);
        while (true) {
            // Its own lane comes first; then it takes on those of the slow, the paused and the dead.
            int applied = 0;
            for (int step = 0; step < ledger.lanes() && applied == 0; step++) {
                applied = ledger.apply((seat + step) % ledger.lanes(), BATCH);
            }
            if (applied == 0) {
                LockSupport.parkNanos(IDLE_NANOS);
            }
        }
    }
}
