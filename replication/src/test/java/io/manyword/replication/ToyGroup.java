package io.manyword.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.internal.Internals;
import io.manyword.kinds.KindList;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.opening.OpenOptions;
import io.manyword.storage.replica.Audit;
import io.manyword.storage.replica.BatchCutter;
import io.manyword.storage.replica.CopyFile;
import io.manyword.storage.replica.Divergence;
import io.manyword.storage.replica.Entries;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Member;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.agrona.CloseHelper;

/** Real stores that share a log which is only a list, so that a test decides who leads and what arrives when. */
public final class ToyGroup implements AutoCloseable {
    /** An entry's bytes, and the term in which they were appended. */
    record Appended(long term, ByteBuffer bytes) {}

    /** For the next primary. */
    int batchBytes = 4096;

    final List<Appended> log = new ArrayList<>();

    private final Path root;
    private final Map<String, Store> stores = new HashMap<>();
    private final Map<String, Member> members = new HashMap<>();
    private long term;
    private BatchCutter cutter;
    private Member primary;

    /** The first is the primary, and the others are its replicas. */
    public ToyGroup(Path root, String... ids) throws Exception {
        this.root = root;
        for (String id : ids) {
            add(id, root.hashCode() | 1);
        }
        elect(ids[0]);
        append(new Entry.Seeded(term));
    }

    /** A blank store, which has followed nothing. */
    public void add(String id, long salt) throws IOException {
        Files.createDirectories(root.resolve(id));
        StoreDraft.createIfAbsent(path(id), new Header(OpenOptions.DEFAULT_LIMITS, salt));
        start(id);
    }

    public Path path(String id) {
        return root.resolve(id).resolve("store.mw");
    }

    public Path journal(String id) {
        return root.resolve(id).resolve("journal");
    }

    public Store store(String id) {
        return stores.get(id);
    }

    public Member member(String id) {
        return members.get(id);
    }

    public Store open(String id) {
        return Store.open(path(id), StoreOptions.defaults().journal(journal(id)));
    }

    void start(String id) {
        stores.put(id, open(id));
        members.put(id, new Member(Internals.storageOf(store(id))));
    }

    public void stop(String id) {
        members.remove(id).close();
        CloseHelper.quietClose(stores.remove(id));
    }

    /** The last primary does not learn of it until it follows the log. */
    Store elect(String id) throws Divergence {
        CloseHelper.close(cutter);
        term++;
        follow(id);
        primary = member(id);
        append(primary.propose(term));
        follow(id);
        cutter = primary.lead(batchBytes, Long.MAX_VALUE);
        return store(id);
    }

    void append(Entry entry) {
        log.add(new Appended(term, Entries.encode(entry)));
    }

    /** False if the primary had nothing more. */
    boolean shipOneBatch() {
        Entry.Batch batch = cutter.next(Long.MAX_VALUE);
        if (batch != null) {
            append(batch);
            primary.words.confirm(batch.to());
        }
        return batch != null;
    }

    /** Ships all that the primary has, and has those members follow it. */
    public void replicate(String... ids) throws Divergence {
        boolean more = true;
        while (more) {
            more = shipOneBatch();
        }
        for (String id : ids) {
            follow(id);
        }
    }

    void follow(String id) throws Divergence {
        Member member = member(id);
        for (int index = (int) member.ledger().index() + 1; index < log.size(); index++) {
            member.follow(
                    index, log.get(index).term(), Entries.decode(log.get(index).bytes()));
        }
    }

    public CopyFile copyOf(String source) throws IOException {
        CopyFile copy = new CopyFile(Files.createTempFile(root, source, ".copy"));
        assertThat(copy.write(member(source), () -> !tryToReplicate(source)))
                .as("the index that the copy has followed")
                .isNotNegative();
        return copy;
    }

    private boolean tryToReplicate(String id) {
        long before = member(id).ledger().index();
        assertThatCode(() -> replicate(id)).doesNotThrowAnyException();
        return member(id).ledger().index() > before;
    }

    void rebuild(String id, CopyFile copy) throws IOException {
        member(id).condemn();
        copy.install(path(id).toRealPath(), journal(id), KindList.ALL);
        stop(id);
        start(id);
    }

    public Audit.Sums sums(String id) {
        return new Audit(member(id).store).sums.join();
    }

    @Override
    public void close() {
        CloseHelper.close(cutter);
        List.copyOf(members.keySet()).forEach(this::stop);
    }
}
