package io.manyword.kinds.dcas;

import io.manyword.engine.dcas.ArrayShape;
import io.manyword.engine.dcas.ValueArray;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Preserver;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.clients.Connection;
import java.util.Objects;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** One client's way to the words of a DCAS or BDCAS array. Calls are made within the client's guard. */
public sealed interface WordCell {
    long get(long index);

    /** With both indexes the same, the second triple repeats the first. */
    boolean compareAndSet(
            long first, long firstExpected, long firstValue, long second, long secondExpected, long secondValue);

    /** The papers' algorithms. */
    final class Own implements WordCell {
        private final long offset;
        private final ArrayShape shape;
        private final ValueArray values;
        private final @Nullable Preserver preserver;
        private final Preserver.Reader fencingReader;
        private final long[] one = new long[1];
        private final long[] other = new long[1];

        /** @param client null, or one without a slot, to only read */
        Own(StoreContents contents, long offset, ArrayShape shape, @Nullable Connection client) {
            this.offset = offset;
            this.shape = shape;
            int slot = client == null || client.slot() == ClientTable.NONE ? ValueArray.NO_SLOT : client.slot();
            values = new ValueArray(contents.region, offset, shape, slot, contents.header.salt() + offset);
            preserver = client == null || slot == ValueArray.NO_SLOT
                    ? null
                    : client.attempt().preserver();
            fencingReader = (at, words, target) -> target[0] = getAfterFencing((at - offset) / RowFormat.bytes(1));
        }

        @Override
        public long get(long index) {
            return values.get(index);
        }

        @Override
        public boolean compareAndSet(
                long first, long firstExpected, long firstValue, long second, long secondExpected, long secondValue) {
            Preserver snapshots = Objects.requireNonNull(preserver);
            while (true) {
                long epoch = snapshots.refresh();
                if (snapshots.isOnDuty()) {
                    snapshots.preserveForCopies(savedOffset(first), 1, fencingReader);
                    snapshots.preserveForCopies(savedOffset(second), 1, fencingReader);
                }
                long firstVersion = values.read(first, one);
                long secondVersion = first == second ? firstVersion : values.read(second, other);
                if (one[0] != firstExpected || (first != second && other[0] != secondExpected)) {
                    return false;
                }
                one[0] = firstValue;
                other[0] = secondValue;
                // Checked after the versions were read: a snapshot that begins later replaces them before it copies.
                if (snapshots.refresh() == epoch
                        && (first == second
                                ? values.replace(first, firstVersion, one)
                                : values.replace(first, firstVersion, one, second, secondVersion, other))) {
                    return true;
                }
            }
        }

        /** Changes the word's version first, so that no operation that is unaware of a snapshot can change it later. */
        long getAfterFencing(long index) {
            if (shape.firstSide() == 0) {
                long version = values.version(index);
                one[0] = values.get(index);
                values.replace(index, version, one);
            } else {
                fenceWithPartner(index);
            }
            return values.get(index);
        }

        /** Where the word would lie if it were a row, which is within the array's block. */
        long savedOffset(long index) {
            return offset + index * RowFormat.bytes(1);
        }

        /** A BDCAS takes a word from each side. If only the partner has changed, the next is tried. */
        private void fenceWithPartner(long index) {
            long version = values.version(index);
            one[0] = values.get(index);
            long side = shape.firstSide();
            for (long turn = index; values.version(index) == version; turn++) {
                long partner = index < side ? side + turn % (shape.length() - side) : turn % side;
                values.replace(index, version, one, partner, values.read(partner, other), other);
            }
        }
    }

    /** A transactional row for each word, so that a journal can order the changes. */
    final class InRows implements WordCell {
        private final Attempt attempt;
        private final IdleStrategy backOff;
        private final Runnable checkNotDropped;
        private final RowArray rows;
        private final long firstAddress;

        InRows(Connection client, RowArray rows, long firstAddress, Runnable checkNotDropped) {
            this.checkNotDropped = checkNotDropped;
            this.attempt = client.attempt();
            this.backOff = client.backOff();
            this.rows = rows;
            this.firstAddress = firstAddress;
        }

        @Override
        public long get(long index) {
            return attempt.reader().readWord(rows.find(index), 1, 0);
        }

        @Override
        public boolean compareAndSet(
                long first, long firstExpected, long firstValue, long second, long secondExpected, long secondValue) {
            int last = first == second ? 0 : 1;
            backOff.reset();
            while (true) {
                attempt.begin();
                if (open(first) && (first == second || open(second))) {
                    long[] words = attempt.rows().values;
                    if (words[0] != firstExpected || words[last] != secondExpected) {
                        return false;
                    }
                    words[0] = firstValue;
                    words[last] = secondValue;
                    for (int entry = 0; entry <= last; entry++) {
                        attempt.rows().markWritten(entry);
                    }
                    if (attempt.commit()) {
                        return true;
                    }
                }
                Uninterruptibly.idle(backOff);
                checkNotDropped.run();
                attempt.countRetry();
            }
        }

        private boolean open(long index) {
            return attempt.open(rows.find(index), firstAddress + index, 1) != Attempt.CONFLICT;
        }
    }
}
