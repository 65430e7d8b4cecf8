package io.manyword.kinds.register;

import io.manyword.engine.llsc.Participant;
import io.manyword.engine.llsc.RegisterBlock;
import io.manyword.engine.rows.Attempt;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.clients.Connection;
import org.agrona.concurrent.IdleStrategy;

/** One client's way to a register's value. Calls return versions, and are made within the client's guard. */
public sealed interface RegisterCell {
    long read(long[] target);

    long loadLinked(long[] target);

    boolean validate();

    boolean storeConditional(long[] source, int start);

    void unlink();

    long version();

    long versionAfter(long version);

    /** The paper's wait-free object. */
    record WaitFree(RegisterBlock block, Participant participant) implements RegisterCell {
        @Override
        public long read(long[] target) {
            return participant.read(target);
        }

        @Override
        public long loadLinked(long[] target) {
            return participant.loadLinked(target);
        }

        @Override
        public boolean validate() {
            return participant.validate();
        }

        @Override
        public boolean storeConditional(long[] source, int start) {
            return participant.storeConditional(source, start);
        }

        @Override
        public void unlink() {
            participant.unlink();
        }

        @Override
        public long version() {
            return block.version();
        }

        @Override
        public long versionAfter(long version) {
            return block.versionAfter(version);
        }
    }

    /** A transactional row of the value and then its version, so that a journal can order its stores. */
    final class InRow implements RegisterCell {
        private static final long NO_LINK = -1;

        private final Attempt attempt;
        private final IdleStrategy backOff;
        private final Runnable checkNotDropped;
        private final long row;
        private final long address;
        private final int words;
        private long link = NO_LINK;

        public InRow(Connection client, long row, long address, int words, Runnable checkNotDropped) {
            this.checkNotDropped = checkNotDropped;
            this.attempt = client.attempt();
            this.backOff = client.backOff();
            this.row = row;
            this.address = address;
            this.words = words;
        }

        @Override
        public long read(long[] target) {
            long version = open();
            System.arraycopy(attempt.rows().values, 0, target, 0, words);
            return version;
        }

        @Override
        public long loadLinked(long[] target) {
            link = read(target);
            return link;
        }

        @Override
        public boolean validate() {
            return version() == link;
        }

        @Override
        public boolean storeConditional(long[] source, int start) {
            long linked = link;
            link = NO_LINK;
            backOff.reset();
            // A commit can fail with the version unchanged, and that must not show.
            while (open() == linked) {
                System.arraycopy(source, start, attempt.rows().values, 0, words);
                attempt.rows().values[words] = versionAfter(linked);
                attempt.rows().markWritten(0);
                if (attempt.commit()) {
                    return true;
                }
                Uninterruptibly.idle(backOff);
                checkNotDropped.run();
                attempt.countRetry();
            }
            return false;
        }

        @Override
        public void unlink() {
            link = NO_LINK;
        }

        @Override
        public long version() {
            return attempt.reader().readWord(row, words + 1, words);
        }

        @Override
        public long versionAfter(long version) {
            return (version + 1) & Long.MAX_VALUE;
        }

        /** An attempt's first row conflicts only if its object has died, and its copy starts the array. */
        private long open() {
            attempt.begin();
            if (attempt.open(row, address, words + 1) == Attempt.CONFLICT) {
                checkNotDropped.run();
            }
            return attempt.rows().values[words];
        }
    }
}
