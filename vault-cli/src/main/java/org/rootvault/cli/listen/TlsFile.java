package org.rootvault.cli.listen;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.jspecify.annotations.Nullable;

/** The certificates and private keys in one file: PEM, DER or PKCS#12, whatever its name says. */
public final class TlsFile {
  private static final int LARGEST = 1 << 20;
  private static final int PKCS12_VERSION = 3;
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----((?:[^-]++|-(?!----))*+)-----END \\1-----");

  private final Path path;
  private final String password;
  private final List<X509Certificate> certificates = new ArrayList<>();
  private final List<byte[]> keys = new ArrayList<>();

  private TlsFile(Path path, String password) {
    this.path = path;
    this.password = password;
  }

  /** Reads a file. The password is empty if none was given. */
  public static TlsFile read(Path path, String password) throws IOException {
    if (Files.isDirectory(path)) {
      throw new FileSystemException(path.toString(), null, "is a folder; name a file in it");
    }
    TlsFile file = new TlsFile(path, password);
    byte[] bytes;
    try (InputStream in = Files.newInputStream(path)) {
      bytes = in.readNBytes(LARGEST + 1);
    }
    if (bytes.length > LARGEST) {
      throw file.refusal(
          "is over 1 MiB, too large for certificates or a key; check its name", null);
    }
    // PEM is ASCII, so this undoes byte-order marks and UTF-16 alike.
    String text = new String(bytes, ISO_8859_1).replaceAll("[^\\x01-\\x7e]+", "");
    try {
      if (text.contains("-----BEGIN ")) {
        file.addPem(text);
      } else {
        file.addBinary(bytes);
      }
    } catch (FileSystemException explained) {
      throw explained;
    } catch (IOException | GeneralSecurityException | RuntimeException e) {
      // Bouncy Castle reports bad encodings with several unchecked exceptions.
      throw file.refusal("is damaged, or is not PEM, DER or PKCS#12; export it again", e);
    }
    return file;
  }

  private void addPem(String text) throws IOException, CertificateException {
    List<MatchResult> blocks = BLOCK.matcher(text).results().toList();
    if (blocks.size() != text.split("-----BEGIN ", -1).length - 1) {
      throw refusal("has a BEGIN line without its END line; copy the whole file", null);
    }
    for (MatchResult block : blocks) {
      String kind = block.group(1);
      // A block that has been through JSON or a variable has its line ends spelled out.
      String body =
          block
              .group(2)
              .replaceAll("\\\\[nr]", "\n")
              .lines()
              .map(String::strip)
              .collect(Collectors.joining("\n"));
      if (kind.endsWith("CERTIFICATE") || kind.equals("PKCS7")) {
        addCertificates(Base64.getMimeDecoder().decode(body));
      } else if (kind.equals("OPENSSH PRIVATE KEY")) {
        throw refusal("holds an SSH key; name the key of the TLS certificate", null);
      } else if (kind.endsWith("PRIVATE KEY")) {
        String pem = "-----BEGIN " + kind + "-----\n" + body + "\n-----END " + kind + "-----\n";
        try (PEMParser parser = new PEMParser(new StringReader(pem))) {
          keys.add(unlock(parser.readObject()).getEncoded());
        }
      }
    }
  }

  private PrivateKeyInfo unlock(Object parsed) throws IOException {
    try {
      if (parsed instanceof PEMEncryptedKeyPair locked) {
        return locked
            .decryptKeyPair(new BcPEMDecryptorProvider(password.toCharArray()))
            .getPrivateKeyInfo();
      } else if (parsed instanceof PKCS8EncryptedPrivateKeyInfo locked) {
        return locked.decryptPrivateKeyInfo(
            new JcePKCSPBEInputDecryptorProviderBuilder()
                .setProvider(new BouncyCastleProvider())
                .build(password.toCharArray()));
      }
    } catch (IOException | PKCSException | RuntimeException e) {
      throw locked(e);
    }
    return parsed instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : (PrivateKeyInfo) parsed;
  }

  /** A certificate begins with a structure; a key and a PKCS#12 file begin with their version. */
  private void addBinary(byte[] bytes) throws IOException, GeneralSecurityException {
    ASN1Sequence top = ASN1Sequence.getInstance(bytes);
    if (!(top.getObjectAt(0) instanceof ASN1Integer version)) {
      addCertificates(bytes);
    } else if (version.hasValue(PKCS12_VERSION)) {
      addPkcs12(bytes);
    } else if (top.getObjectAt(1) instanceof ASN1Sequence) {
      keys.add(bytes);
    } else {
      throw refusal("holds a DER key that is not PKCS#8; convert it with `openssl pkey`", null);
    }
  }

  private void addCertificates(byte[] der) throws CertificateException {
    for (Certificate certificate :
        CertificateFactory.getInstance("X.509")
            .generateCertificates(new ByteArrayInputStream(der))) {
      certificates.add((X509Certificate) certificate);
    }
  }

  private void addPkcs12(byte[] bytes) throws IOException, GeneralSecurityException {
    // The JDK's own reader takes only passwords in ASCII.
    KeyStore store =
        US_ASCII.newEncoder().canEncode(password)
            ? KeyStore.getInstance("PKCS12")
            : KeyStore.getInstance("PKCS12", new BouncyCastleProvider());
    try {
      store.load(new ByteArrayInputStream(bytes), password.toCharArray());
      for (String alias : Collections.list(store.aliases())) {
        if (store.isKeyEntry(alias)) {
          keys.add(store.getKey(alias, password.toCharArray()).getEncoded());
          for (Certificate link :
              requireNonNullElse(store.getCertificateChain(alias), new Certificate[0])) {
            addCertificates(link.getEncoded());
          }
        } else {
          addCertificates(store.getCertificate(alias).getEncoded());
        }
      }
    } catch (IOException | UnrecoverableKeyException e) {
      throw locked(e);
    }
  }

  /** The certificates, in the file's order. There is at least one. */
  public List<X509Certificate> certificates() throws IOException {
    if (certificates.isEmpty()) {
      throw refusal(
          keys.isEmpty()
              ? "holds no certificate; name a file with BEGIN CERTIFICATE in it"
              : "holds a private key and no certificate; the key goes to --tls-key",
          null);
    }
    return List.copyOf(certificates);
  }

  /** The private keys, as PKCS#8. There is at least one. */
  List<byte[]> keys() throws IOException {
    if (keys.isEmpty()) {
      throw refusal("holds no private key; name the file that does with --tls-key", null);
    }
    return List.copyOf(keys);
  }

  Path path() {
    return path;
  }

  private FileSystemException locked(Exception cause) {
    return refusal(
        password.isEmpty()
            ? "is encrypted; put its password in ROOTVAULT_TLS_PASSWORD"
            : "does not open with the password in ROOTVAULT_TLS_PASSWORD; check that password",
        cause);
  }

  FileSystemException refusal(String reason, @Nullable Exception cause) {
    FileSystemException refusal = new FileSystemException(path.toString(), null, reason);
    refusal.initCause(cause);
    return refusal;
  }
}
