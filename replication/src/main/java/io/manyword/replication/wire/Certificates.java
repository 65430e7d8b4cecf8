package io.manyword.replication.wire;

import io.manyword.memory.FileProblems;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.security.TlsConf;

/** Reads and checks the PEM files of mutual TLS. */
public final class Certificates {
    private static final Pattern KEY =
            Pattern.compile("-----BEGIN PRIVATE KEY-----(.*?)-----END PRIVATE KEY-----", Pattern.DOTALL);

    private Certificates() {}

    public static GrpcTlsConfig load(Path certificate, Path key, Path authorities) throws IOException {
        List<X509Certificate> chain = certificatesIn(certificate);
        try {
            GroupTrust trust = new GroupTrust(certificatesIn(authorities), chain.get(0));
            try {
                trust.checkClientTrusted(
                        chain.toArray(X509Certificate[]::new),
                        chain.get(0).getPublicKey().getAlgorithm());
            } catch (CertificateException e) {
                throw new IOException(
                        "The peers would refuse " + certificate + ": " + Failure.rootMessage(e)
                                + ". Use a certificate that is valid now, allows client authentication, and is signed by an authority in "
                                + authorities + ".",
                        e);
            }
            return GrpcTlsConfig.newBuilder()
                    .setMutualTls(true)
                    .setSslProvider(org.apache.ratis.thirdparty.io.netty.handler.ssl.SslProvider.JDK)
                    .setPrivateKey(new TlsConf.PrivateKeyConf(keyOf(chain.get(0), key)))
                    .setKeyCertificates(new TlsConf.CertificatesConf(chain))
                    .setTrustManager(trust)
                    .build();
        } catch (GeneralSecurityException e) {
            throw new IOException(
                    "Cannot use " + certificate + " for TLS: " + Failure.rootMessage(e)
                            + ". Use an RSA or EC certificate.",
                    e);
        }
    }

    private static List<X509Certificate> certificatesIn(Path file) throws IOException {
        String problem = file + " holds no certificate. Give a PEM file with a line \"-----BEGIN CERTIFICATE-----\".";
        try {
            List<X509Certificate> found =
                    CertificateFactory.getInstance("X.509")
                            .generateCertificates(new ByteArrayInputStream(read(file)))
                            .stream()
                            .map(X509Certificate.class::cast)
                            .toList();
            if (found.isEmpty()) {
                throw new IOException(problem);
            }
            return found;
        } catch (CertificateException e) {
            throw new IOException(problem, e);
        }
    }

    private static PrivateKey keyOf(X509Certificate certificate, Path file)
            throws IOException, GeneralSecurityException {
        Matcher pem = KEY.matcher(new String(read(file), StandardCharsets.US_ASCII));
        if (!pem.find()) {
            throw new IOException(
                    file + " holds no unencrypted PKCS #8 key. Convert it with \"openssl pkcs8 -topk8 -nocrypt -in "
                            + file + "\".");
        }
        String algorithm = certificate.getPublicKey().getAlgorithm();
        Signature signature =
                Signature.getInstance(algorithm.equals("EC") ? "SHA256withECDSA" : "SHA256with" + algorithm);
        String problem = file + " is not the key of the certificate " + certificate.getSubjectX500Principal()
                + ". Give the key that it was made for.";
        try {
            PrivateKey key = KeyFactory.getInstance(algorithm)
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
            signature.initSign(key);
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            if (!signature.verify(signed)) {
                throw new IOException(problem);
            }
            return key;
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException(problem, e);
        }
    }

    private static byte[] read(Path file) throws IOException {
        try {
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new IOException("Cannot read " + file + ": " + FileProblems.explain(e, file), e);
        }
    }
}
