package io.manyword.benchmarks.feed;

import io.manyword.FeedConsumer;
import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** How fast a consumer works off a backlog, and how fast one writer makes it. */
@State(Scope.Benchmark)
public class FeedBenchmark {
    /** Far more than a client's buffer holds, so most are read from the journal's files. */
    static final int BACKLOG = 100_000;

    /** What is timed. */
    public enum Work {
        READ,
        WRITE,
        PROCESS,
        PROCESS_SINGLY
    }

    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    @Param("READ")
    public Work work = Work.READ;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private Scratch scratch;
    private Channel channel;
    private @Nullable FeedConsumer consumer;
    private long published;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        channel = Channel.open(contender, scratch.file());
        if (work == Work.PROCESS || work == Work.PROCESS_SINGLY) {
            consumer = ((ManywordChannel) channel).consumer();
        }
    }

    @Setup(Level.Invocation)
    public void makeBacklog() {
        if (work != Work.WRITE) {
            write();
        }
    }

    @Benchmark
    @OperationsPerInvocation(BACKLOG)
    public void run() {
        if (work == Work.WRITE) {
            write();
            return;
        }
        boolean more = true;
        while (more) {
            more = consumer == null
                    ? channel.poll()
                    : ((ManywordChannel) channel).process(consumer, work == Work.PROCESS_SINGLY);
        }
    }

    @TearDown
    public void audit() {
        long consumed = consumer == null ? channel.received() : ((ManywordChannel) channel).processed();
        channel.close();
        scratch.close();
        if (work != Work.WRITE && consumed != published) {
            throw new IllegalStateException(consumed + " of " + published + " messages were consumed");
        }
    }

    private void write() {
        for (int i = 0; i < BACKLOG; i++) {
            channel.publish(published++);
        }
    }
}
