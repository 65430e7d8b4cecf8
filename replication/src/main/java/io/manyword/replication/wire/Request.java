package io.manyword.replication.wire;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** What a node can be asked beside its log. Every request has the same form, so none can be oversized. */
public record Request(Type type, String name, long number, long offset) {
    /** Each is sent by its name. */
    public enum Type {
        /** Answered with a {@link Report}. */
        REPORT,
        /** The member {@code name} wants a copy that has followed the log to index {@code number}. Answered with its token and size, or zeros while it is being made. */
        COPY,
        /** Answered with bytes of the copy whose token is {@code number}. */
        CHUNK,
        /** The primary is to pass its role to the member {@code name}. */
        HAND_OVER,
        /** The primary is to have its replicas compare their rows with its own. Answered with an index of the log from before its digest. */
        AUDIT
    }

    private static final int MAX_BYTES = 128;

    public static Request of(Type type, String name) {
        return new Request(type, name, 0, 0);
    }

    public static Request decode(ByteString bytes) throws IOException {
        if (bytes.size() > MAX_BYTES) {
            throw new IOException("A request has at most " + MAX_BYTES + " bytes");
        }
        try (DataInputStream in = new DataInputStream(bytes.newInput())) {
            return new Request(Type.valueOf(in.readUTF()), in.readUTF(), in.readLong(), in.readLong());
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException("The request is malformed, or of another version of Manyword");
        }
    }

    /** An answer that consists of numbers. */
    public static ByteString numbers(long... numbers) {
        ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Long.BYTES);
        bytes.asLongBuffer().put(numbers);
        return ByteString.copyFrom(bytes);
    }

    ByteString encode() throws IOException {
        ByteString.Output bytes = ByteString.newOutput();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeUTF(type.name());
            out.writeUTF(name);
            out.writeLong(number);
            out.writeLong(offset);
        }
        return bytes.toByteString();
    }
}
