package io.manyword.benchmarks.transfer;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/** One contender's file of accounts. Each has a balance and a count of updates, which start at zero. */
public interface Bank extends AutoCloseable {
    /** Only Manyword has {@code slots}. */
    static Bank open(Contender contender, Path file, int accounts, int slots) throws IOException {
        return open(contender, Variant.PLAIN, file, accounts, slots);
    }

    static Bank open(Contender contender, Variant variant, Path file, int accounts, int slots) throws IOException {
        boolean keyed =
                variant == Variant.LONG_KEYS || variant == Variant.LONG_KEYS_UP_FRONT || variant == Variant.TEXT_KEYS;
        boolean supported = !contender.isPeer()
                || variant == Variant.PLAIN
                || variant == Variant.UP_FRONT
                || (contender == Contender.CHRONICLE_MAP && keyed)
                || (contender == Contender.LMDB && variant == Variant.DURABLE);
        if (!supported) {
            throw new IllegalArgumentException(contender.label() + " has no variant " + variant + ". Use PLAIN.");
        }
        return switch (contender) {
            case MANYWORD, MANYWORD_NO_FLAGS ->
                keyed
                        ? new KeyedBank(file, accounts, slots, variant)
                        : new ManywordBank(file, accounts, slots, variant);
            case CHRONICLE_MAP ->
                variant == Variant.TEXT_KEYS
                        ? ChronicleBank.withTextKeys(file, accounts)
                        : ChronicleBank.withLongKeys(file, accounts);
            case CHRONICLE_QUEUE, SQLITE, AGRONA ->
                throw new IllegalArgumentException(contender.label() + " runs no transfers.");
            case LMDB -> new LmdbBank(file, accounts, variant == Variant.DURABLE);
            case SEQUENCE_LOCK -> new SequenceLockBank(file, accounts);
        };
    }

    Teller newTeller();

    /** One thread's way to add up all balances as of one instant. */
    default LongSupplier newSummer() {
        throw new IllegalArgumentException("This contender cannot read all accounts as of one instant.");
    }

    /** Ends its tellers too. */
    @Override
    void close();
}
