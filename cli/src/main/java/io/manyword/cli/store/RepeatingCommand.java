package io.manyword.cli.store;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Output;
import java.io.IOException;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A read-only command that looks at a store again and again. */
@SuppressWarnings("NullAway.Init") // Set by picocli.
abstract class RepeatingCommand extends StoreCommand {
    @Mixin
    Output output;

    @Option(names = "--count", paramLabel = "N", description = "Stop after N looks. Default: at Ctrl-C.")
    private long count = Long.MAX_VALUE;

    @Option(names = "--millis", paramLabel = "N", description = "The time between looks. Default: 1000.")
    private long millis = 1000;

    interface Look {
        void take() throws IOException;
    }

    /** Passes the time between two looks. */
    interface Rest {
        void forAtMost(long millis) throws InterruptedException;
    }

    final void repeat(boolean waitFirst, Look look) throws IOException {
        repeat(waitFirst, Thread::sleep, look);
    }

    /** Ends early when nobody reads the output any more. */
    final void repeat(boolean waitFirst, Rest rest, Look look) throws IOException {
        if (count < 1 || millis < 1) {
            throw new BadInputException("--count and --millis must be at least 1.");
        }
        try {
            for (long done = 0; done < count && !output.isBroken(); done++) {
                if (waitFirst || done > 0) {
                    rest.forAtMost(millis);
                }
                look.take();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
