package io.manyword.replication.raft;

import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Request;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.replica.Entries;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Ledger;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.ratis.io.MD5Hash;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftGroupMemberId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.exceptions.StateMachineException;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;
import org.apache.ratis.statemachine.impl.SingleFileSnapshotInfo;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.AtomicFileOutputStream;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.MD5FileUtil;
import org.jspecify.annotations.Nullable;

/**
 * The Raft state machine. Its whole state is the {@link Ledger}, so its snapshots are a few words. The store follows the log
 * at its own pace, and a snapshot is only ever a ledger that the store has made durable.
 */
final class LedgerMachine extends BaseStateMachine {
    static final ByteString ACCEPTED = ByteString.copyFromUtf8("accepted");

    private final SimpleStateMachineStorage snapshots = new SimpleStateMachineStorage();
    private final ClientId ownClient;
    private final GroupLog.Listener listener;
    private volatile Ledger ledger = Ledger.EMPTY;
    private volatile long snapshotIndex = -1;
    private volatile Ledger offered = Ledger.EMPTY;

    /** From a cut of the log's end until the next flush. Meanwhile Ratis may take new entries for flushed, like those cut. */
    volatile boolean isRewriting;

    LedgerMachine(ClientId ownClient, GroupLog.Listener listener) {
        this.ownClient = ownClient;
        this.listener = listener;
    }

    /** Null for an entry of Ratis's own, or a malformed one. */
    static @Nullable Entry entryOf(LogEntryProto proto) {
        return proto.hasStateMachineLogEntry()
                ? Entries.decode(proto.getStateMachineLogEntry().getLogData().asReadOnlyByteBuffer())
                : null;
    }

    Ledger ledger() {
        return ledger;
    }

    /** False while it takes in a leader's snapshot. */
    boolean isRunning() {
        return getLifeCycleState() == LifeCycle.State.RUNNING;
    }

    /** Whether the log's entry at that index can be trusted. A leader's snapshot may have replaced it. */
    boolean keeps(long index) {
        return isRunning() && index > snapshotIndex;
    }

    long snapshotIndex() {
        return snapshotIndex;
    }

    void offer(Ledger durable) {
        offered = durable;
    }

    @Override
    public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage) throws IOException {
        super.initialize(server, group, storage);
        snapshots.init(storage);
        reinitialize();
    }

    @Override
    public synchronized void pause() {
        if (isRunning()) {
            getLifeCycle().transition(LifeCycle.State.PAUSING);
            getLifeCycle().transition(LifeCycle.State.PAUSED);
        }
    }

    @Override
    public synchronized void reinitialize() throws IOException {
        SingleFileSnapshotInfo snapshot = snapshots.loadLatestSnapshot();
        if (snapshot != null) {
            Path file = snapshot.getFile().getPath();
            MD5Hash stored = snapshot.getFile().getFileDigest();
            if (stored != null && !stored.equals(MD5FileUtil.computeMd5ForFile(file.toFile()))) {
                throw new IOException(file + " does not match its checksum");
            }
            long[] words = Ledger.EMPTY.words();
            ByteBuffer.wrap(Files.readAllBytes(file))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asLongBuffer()
                    .get(words);
            snapshotIndex = snapshot.getIndex();
            setLastAppliedTermIndex(snapshot.getTermIndex());
            ledger = Ledger.of(words);
        }
        getLifeCycle().transition(LifeCycle.State.STARTING);
        getLifeCycle().transition(LifeCycle.State.RUNNING);
        listener.onChange();
    }

    @Override
    public StateMachineStorage getStateMachineStorage() {
        return snapshots;
    }

    /** Ratis asks for each append, and its storage lists the directory for as long as that has no snapshot. */
    @Override
    public @Nullable SnapshotInfo getLatestSnapshot() {
        return keeps(0) ? null : super.getLatestSnapshot();
    }

    @Override
    public synchronized long takeSnapshot() throws IOException {
        Ledger durable = offered;
        if (!keeps(durable.index()) || durable.index() > ledger.index()) {
            return RaftLog.INVALID_LOG_INDEX;
        }
        long[] words = durable.words();
        ByteBuffer content = ByteBuffer.allocate(words.length * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        content.asLongBuffer().put(words);
        File file = snapshots.getSnapshotFile(durable.indexTerm(), durable.index());
        try (OutputStream out = new AtomicFileOutputStream(file)) {
            out.write(content.array());
        }
        MD5Hash checksum = MD5FileUtil.computeAndSaveMd5ForFile(file);
        StoreDraft.syncDirectory(file.toPath());
        snapshots.updateLatestSnapshot(new SingleFileSnapshotInfo(
                new FileInfo(file.toPath(), checksum), durable.indexTerm(), durable.index()));
        snapshotIndex = durable.index();
        return durable.index();
    }

    /** Only this node writes its log. What anyone sends over the network never gets there. */
    @Override
    public TransactionContext startTransaction(RaftClientRequest request) throws IOException {
        TransactionContext context = super.startTransaction(request);
        if (!request.getClientId().equals(ownClient)) {
            context.setException(new IOException("A group's log takes entries only from its primary's store"));
        }
        return context;
    }

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
        LogEntryProto proto = transaction.getLogEntry();
        Entry entry = entryOf(proto);
        boolean accepted = ledger.accepts(proto.getTerm(), entry);
        advance(proto.getTerm(), proto.getIndex(), entry);
        return CompletableFuture.completedFuture(accepted ? Message.valueOf(ACCEPTED) : Message.EMPTY);
    }

    @Override
    public CompletableFuture<Void> truncate(long index) {
        isRewriting = true;
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Void> flush(long index) {
        isRewriting = false;
        return CompletableFuture.allOf();
    }

    @Override
    public void notifyTermIndexUpdated(long term, long index) {
        advance(term, index, null);
    }

    @Override
    public CompletableFuture<Message> queryStale(Message request, long minIndex) {
        return query(request);
    }

    @Override
    public CompletableFuture<Message> query(Message request) {
        try {
            return listener.answer(Request.decode(request.getContent())).handle((answer, failure) -> {
                if (failure != null) {
                    throw new CompletionException(new StateMachineException(Failure.rootMessage(failure)));
                }
                return Message.valueOf(answer);
            });
        } catch (IOException | RuntimeException e) {
            return CompletableFuture.failedFuture(new StateMachineException(Failure.rootMessage(e)));
        }
    }

    @Override
    public void notifyLeaderChanged(RaftGroupMemberId member, RaftPeerId leader) {
        listener.onChange();
    }

    @Override
    public void notifyLeaderReady() {
        listener.onChange();
    }

    @Override
    public void notifyNotLeader(Collection<TransactionContext> pending) {
        listener.onChange();
    }

    @Override
    public void notifyLogFailed(Throwable cause, LogEntryProto entry) {
        listener.onFailure(cause);
    }

    private void advance(long term, long index, @Nullable Entry entry) {
        Ledger after = ledger.after(index, term, entry);
        ledger = after;
        updateLastAppliedTermIndex(term, index);
        listener.onCommit(after);
    }
}
