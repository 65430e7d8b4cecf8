package io.manyword.benchmarks.queue;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One thread offers a message and then polls it. */
@State(Scope.Thread)
public class QueueBenchmark {
    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private Scratch scratch;
    private Pipe pipe;
    private long sent;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        pipe = contender == Contender.AGRONA ? new AgronaPipe(scratch.file()) : new ManywordPipe(scratch.file());
    }

    @Benchmark
    public long offerAndPoll() {
        long id = ++sent;
        if (!pipe.offer(id, 2 * id) || pipe.poll() != 3 * id) {
            throw new IllegalStateException("Message " + id + " did not come back.");
        }
        return id;
    }

    @TearDown
    public void auditAndClose() {
        try {
            if (pipe.poll() != Pipe.EMPTY) {
                throw new IllegalStateException("The queue has a message that was already taken.");
            }
        } finally {
            CloseHelper.closeAll(pipe, scratch);
        }
    }
}
