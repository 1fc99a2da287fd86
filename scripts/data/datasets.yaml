# Where each dataset comes from. A file is `name: [path in the repository or site, SHA-256]`.
# Copies are kept as they come, gzipped if only the name ends in .gz. Ingredients serve to derive
# other files, whose hashes are those of their content before compression.

scop-1.59:
  sources:
    - repository: jcilwz/RemoteHomology
      commit: 8728f0f9c9648166747f88cb792e19a47910afd7
      copies:
        scop159.fasta.gz: [program/7329seqs.fasta, 50774efcfee539b9e46fd3d10ac709c45eae8fab948519ff5e6efb4125af9a4a]
  derived:
    derived-splits-summary.tsv: 76b3f4bab3e31b31c05fc1eb695da5205b862eae2d43f35006694058e5c7247a
    derived-splits.tsv.gz: 2cb662cb1fe8fe6ad0703eee4984658ebce6fc4d5eeea3c7c25f6bc4f0502f9b
    labels.tsv: 58baab56a31abd85ca11a2def939532519592780baf14ef3d174af6d9ce53109

scop-1.53:
  sources:
    - repository: liufule12/pse_n_gram
      commit: 7dc15d514de8c863ce65e3a9ebaf9aaa3bee8978
      copies:
        all_seq_fam_membership.txt.gz: [data/all_seq_fam_membership.txt, d7eed7231f4501a82cbccd3bd40fb059dc88fabc767bc8cf281419a1a7e490d9]
        scop.1.53.1e-25.fasta.gz: [data/scop.1.53.1e-25.fasta, 76db0c5b9b681ab499613eb4dd5b06c1681d64901d301a1e14c38fad85c3830a]
  derived:
    splits.tsv.gz: add244df13650b2c58bc8a4dc9696f81e0bbcd2171c5c51b764c3f4b309efd14

swissprot-op:
  sources:
    - site: https://deb.debian.org
      ingredients:
        metastudent-data.deb: [debian/pool/main/m/metastudent-data/metastudent-data_2.0.1-8_all.deb, 020ed0c560a5ba96f39c434399b3ecf0fa790a4776c4aac24458f837969ae54b]
  derived:
    sprot-op.fasta.xz: c2c1db370b37f215782b2d33adfe65e94bbb3619f9b2e07d22eb75b0b3143dc7

gkm-nfe2:
  sources:
    - repository: Dongwon-Lee/lsgkm
      commit: d7ef90f7cb326b190619c51a13843da48c99e239
      copies:
        nfe2.cvpred.txt: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.cvpred.txt, 60f6687233fce04bcce5e20b72b60577b30b506e36808ae606aadb8e49d29dd0]
        nfe2.model.txt: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.model.txt, 8fc97bf03497118d4448189e097193d9d802fdea53d911bf32e77649e29227de]
        nfe2.neg.test.fa: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.neg.test.fa, 82ac9e12895fd870afc852294f93a59f726595bafda4b115b4b2c8ceca3efce0]
        nfe2.neg.test.pred.txt: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.neg.test.pred.txt, 0b6edc821241b682fc3d6acd3b01e241859c6052e0338c154b84c0e9f887b6a3]
        nfe2.neg.tr.fa: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.neg.tr.fa, 415bfd036e587f0474ea390a00bec31e9bc3d37f9060ebbe97e3f6fa6eabb8a3]
        nfe2.test.fa: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.test.fa, 5b94b8e8a3c0775891f3ec3d7fc7ee625fd4592297338720bb9b01ff29bba9a0]
        nfe2.test.pred.txt: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.test.pred.txt, 562c149e3fbe10486419b8b1beb184b708eb4a80d31a457d6a132d7ce1660f49]
        nfe2.tr.fa: [tests/wgEncodeSydhTfbsGm12878Nfe2hStdAlnRep0.tr.fa, c24fc6067e907d6a04ebf24c08e9ce1baf9398f209b39ed3e477bf5979a05df0]

gkm-nanog:
  sources:
    - repository: kundajelab/gkmexplain
      commit: 110acfa4387de164ce078554e76f0e28942f8c4b
      copies:
        lsgkm_defaultsettings_t2.model.txt.gz: [Nanog_H1ESC/lsgkm_defaultsettings_t2.model.txt, a98e06c6c702f35b565f5523c51575bedf82dad0c668ac94d8a466148c1d8b41]
        negatives_test.fa: [Nanog_H1ESC/negatives_test.fa, 7baa0c2f43e5c56c9e34c4377ef3b2ca212594ca655787de176382f7a7417ef1]
        negatives_train.fa.gz: [Nanog_H1ESC/negatives_train.fa, c4e728215518b0e5a185a4527d916fc36b3c1a4e2191d9f1f7541a4ed4b66eb8]
        positives_test.fa: [Nanog_H1ESC/positives_test.fa, d3d6e7eb71df73242a9d2af45b9a24b299d57318e540618754694d7f7a7f639e]
        positives_train.fa.gz: [Nanog_H1ESC/positives_train.fa, 6fe8ecfc491b0a9b903616f0598bfd6d9332740aeaa804d31c7e3d15e3b3b494]

gkm-gata4:
  sources:
    - repository: DiegoPom/gkmSVM_GATA4
      commit: 5606a957b58a231328eb29ac2c546bea1124ec57
      copies:
        gata4.model.txt.gz: [04-MODELS-GATA4/09-GATA4-GSE85628.model.txt, 7244f6fb2e019350e7b81f8889c6164b4b6508c839924b1ac6ba2c885f77a8b8]
      ingredients:
        pos.fa: [02-GKM-TRAIN-FILES-GATA4/07-GATA4-SRX9284028_pos.fa, b3ce4a9e0b216dfe9e271a3090c258140881ec77ccf1f85ee01bd2c149555b7f]
        neg.fa: [02-GKM-TRAIN-FILES-GATA4/07-GATA4-SRX9284028_neg.fa, 5777f34092fe17595473e8072bb1dcd384030edd292e7472b3a8fa1665c59d33]
  derived:
    test.fa: ff8ff4771803efe7649eb68ac1be49be2f5b07e994ae5d83db99caccd5ec3e9a

genome-sample:
  sources:
    - repository: freebayes/freebayes
      commit: 6957c3cea3aea52e70a04bd2de69f690f59e97cd
      copies:
        q.fa: [test/tiny/q.fa, 07ac3fae2b27ae6415165e9bbda7af88247035fa2d0faf275b2320b0a818093d]
        q.vcf.gz: [test/tiny/q.vcf.gz, dccad4d0c28f75ade1f0dc85cba7396e04067fa104157e2d6e93628a2f48503e]
    - repository: kipoi/kipoiseq
      commit: 147eba74493bc0b11c9d920a4d4a8a746876c367
      copies:
        example_intervals.bed: [tests/data/example_intervals.bed, 423b2866072689e7570815b098fdf17cb64595d0fbf6339b057088f98b8ea80b]
        hg38_chr22_32000000_32300000.fa: [tests/data/hg38_chr22_32000000_32300000.fa, d5c82d841fcfb4324334d28019fa39d35e7deb63bf52bf955a77cb52214177ee]
        intervals_51bp.tsv: [tests/data/intervals_51bp.tsv, ca2150f7da54db88867b9f044b10ed48eea24ce82cc451041a7952e50916a212]
        sample.5kb.fa: [tests/data/sample.5kb.fa, 72fa0594781dfa71b08e720849e8a0acd5aa53153e6ae2333737b252911e588e]
        test.vcf.gz: [tests/data/test.vcf.gz, d2748fc705dd171502a925e2159d9e31b192aa81161009bc98687f396ce60b31]
        test_with_multiple_variants.vcf.gz: [tests/data/test_with_multiple_variants.vcf.gz, 2ffa8aa992d267a4f6946ebcd0e9ae10bf2fe8aa7a7fef1f4149ba79605247e6]

ding-dubchak:
  sources:
    - repository: MsAlEhR/bio-protein-fold-recognition
      commit: f15cf6f4a5093ca0d7547445eaed81860841f2e9
      copies:
        original/test-sequences.txt: [data/f86/test-sequences.txt, 2c5677ead0986621a1fb019a6ba11e8fe8dbef110245fd518283e2d67b6c5c18]
        original/training-sequences.txt: [data/f86/training-sequences.txt, f13e378019d3168fb9698b5880a75cd305d0a1dbe4697b292624e164c9279418]
  derived:
    labels.tsv: 3da39317c6ea2cbaf2df31198d0ef88e61a82286c062322268b2da51808441e0
    test.fasta: 7f6935f252c17b30126b1980fe8dd3501e812e1558e507d2bb3d3932c4187fda
    train.fasta: 4bf55af47846f7e3f603c407cbb4813d5811d33c4091ac7eba65c15dabc118a6

music-genre:
  sources:
    - repository: mufarhan/sequence_class_NIPS_2017
      commit: 6f643a15454602567c8de4552824691444dbaadb
      ingredients:
        music.genre.zip: [Datasets/music.genre.zip, 89b532e1f992c64c6e5cee40fdb18f712f44c00e5043c501c5361bd17a0d96ea]
  derived:
    music.genre.lab: 9f60011e1aa7ad6cf5ad38e232f5f227f54fff71d869ab641f8f5f18e6febb13
    music.genre.txt.gz: 25ccd403240cb191dfbd8dc881088de8abb862d810fc9062016f0b6cfe999fa8

reuters4:
  sources:
    - repository: ztime/String-Kernel
      commit: e5c4465a1b134300dcd6bc1cae169d7d729c508e
      ingredients:
        reut2-000.sgm: [reuters-dataset/reut2-000.sgm, 9ff9bb40624ef992a03f62aace12e697dca1087abfd9b4d06aa787a6ad3e0687]
        reut2-001.sgm: [reuters-dataset/reut2-001.sgm, 1528e7e82d110d88d0234eb9619eadb7f9fd805711971df05975b92277dfdf4d]
        reut2-002.sgm: [reuters-dataset/reut2-002.sgm, 99f18068d0518952987dedd78c622e5c2a584e357d264d3754696c815f3e6628]
        reut2-003.sgm: [reuters-dataset/reut2-003.sgm, 78a3a8d7e04bc9d42c4614d5d5c60a4293dbe3f708df6fb5a71d9ef31f4b3fa3]
        reut2-004.sgm: [reuters-dataset/reut2-004.sgm, 726342c19a65873330b412378cd6a3f0d512035f5223146ddd60930c62eb6ff0]
        reut2-005.sgm: [reuters-dataset/reut2-005.sgm, d09de619b6dd2d047d5124681f6df90550abaf592020d1c1ce338ae9b91522e7]
        reut2-006.sgm: [reuters-dataset/reut2-006.sgm, b5535c0d66b01f4976f84621a4a795afbc00d2c4bd0a1b7ae426df6630fb361d]
        reut2-007.sgm: [reuters-dataset/reut2-007.sgm, aa706007ec84a03537a3921ca976d60e11b3f99e4b9e9b2d5c81dd384d2c2062]
        reut2-008.sgm: [reuters-dataset/reut2-008.sgm, a3994583694a00b7c744097c1d7eabfcf90f2e6650cc21663e46828035a336cb]
        reut2-009.sgm: [reuters-dataset/reut2-009.sgm, 29995f606dd1a9bdf907eacc9d879846c716860d9d9141676979474aaea39c7d]
        reut2-010.sgm: [reuters-dataset/reut2-010.sgm, 996df6008089bd09fa5b28a4d2eb0ee5f7b9d4601cde566fed3926ac82960fa3]
        reut2-011.sgm: [reuters-dataset/reut2-011.sgm, d3a2782015247d9c2bffb8926267827fdd449c70d619435ef01a25a1c56a53ca]
        reut2-012.sgm: [reuters-dataset/reut2-012.sgm, da31035d483851f2aebce5b66d779e5e2c0ac9dcfe098596c6d544e81c5604ab]
        reut2-013.sgm: [reuters-dataset/reut2-013.sgm, 8f7700bc0455fac3fcc12377ced4807b7df8aba1f21ecad059b9cc2b1cf0b8be]
        reut2-014.sgm: [reuters-dataset/reut2-014.sgm, ef936bd3e0f36cf722afa9a6957563549775af32e9e28b4f539c8737ceda83ab]
        reut2-015.sgm: [reuters-dataset/reut2-015.sgm, 6d3bcec73eff871b8a5403588af814c4e50a0de6bc25707480522ab836f74026]
        reut2-016.sgm: [reuters-dataset/reut2-016.sgm, be2f03a185fff70131f3b4fdbd6229b7ee2be077eba9691eaa597c8cfbda8812]
        reut2-017.sgm: [reuters-dataset/reut2-017.sgm, 49d3295cc1ca8741a6abf9b4367747ac9b87b51a1eee2ff2232e19ce1d51f28d]
        reut2-018.sgm: [reuters-dataset/reut2-018.sgm, a5f971bf25448e915781962309e669359a35fbcaf3017a806eca0590897f209a]
        reut2-019.sgm: [reuters-dataset/reut2-019.sgm, d3b07097fba2633d130b4914aceba671645985248943ce9e39c289315339dffb]
        reut2-020.sgm: [reuters-dataset/reut2-020.sgm, f6ad1b724125c202566c63b35ea0b5ee23881f8b7ed47a32829d5af05d8e860d]
        reut2-021.sgm: [reuters-dataset/reut2-021.sgm, 3f5196d32869723c9042aa5756805b4e90360f1f45ea17f4594fa0e2b3630b18]
  derived:
    test.tsv: ccade47baabf5dc55763955802603eadf949f331cb0911f5080b4cb56bc1d206
    train.tsv: bc2c67b3ed4bff050975e52a1c2df912d8b8a66e74002481141bce048d581ce0

enzyme-reactions:
  sources:
    - repository: jsunn-y/CARE
      commit: e570c36300bce1dd345bb726612784e518aae6b9
      copies:
        care_easy_reaction_test.csv: [splits/task2/easy_reaction_test.csv, 3ea8060198b93074a84049c93e7170e6bc2e0eba1763a29864b32a51ddccbd02]
        care_hard_reaction_test.csv: [splits/task2/hard_reaction_test.csv, 32bea923384d94fa910cefca55ef6f529c4637527236ffa08239b6b9eae75269]
    - repository: TieuLongPhan/SynRXN
      commit: 895c04f9b9a420184849fc65b9d85a70a4868642
      ingredients:
        enzyme_map.csv.gz: [Data/aam/enzyme_map.csv.gz, 303e6638819a008f1442291443459795e9bb40b3cdea9e9da01732d05f20b807]
    - repository: daenuprobst/theia
      commit: 1ef6a1fb2d3721428b6fde560a3ce32bdd02e3d9
      ingredients:
        ecreact.csv.gz: [data/ecreact-nofilter-1.0.csv.gz, 3dd80f9ffa5ca7607708b5e7594712ad524cb302f31da160d43cb2ec72afaaff]
        rhea.csv.gz: [data/rheadb.csv.gz, 2fc09505dc73aaaa475ce48bf9132a36e76e79e287cdf2f20b95ab794ea6cb52]
  derived:
    enzymemap-ec.tsv.gz: dd4a6d96a72e4ed9a86e1866138f477f87586a6e84d5f45fa461f650443cff85

scop-fastsk:
  sources:
    - repository: QData/FastSK
      commit: d275a232cea129299021051cd6ac94d2296e83c8
      copies:
        1.1.test.fasta: [data/1.1.test.fasta, 6255077490422362dd7dc4f7019b8ab25ffcab5bc899917229bc794f32361335]
        1.1.train.fasta: [data/1.1.train.fasta, 3c909a6509494972d3603f7a530cf43d50a61a517809e4447659e54139083a10]
        1.34.test.fasta: [data/1.34.test.fasta, f75eb58086cc7cf8e43d5dee0284e31193c5876c99f72d7b6ca7e6593c3843b4]
        1.34.train.fasta: [data/1.34.train.fasta, 01e68495466fa477cbe5ed558c7a1e30281a75fd35072186d8eb467be5fc6b90]
        2.19.test.fasta: [data/2.19.test.fasta, a8b59c0d02bad9e75d1b72c5a88acc299b7b56d46fe3ffd8c327da9db9f0f297]
        2.19.train.fasta: [data/2.19.train.fasta, 06e8f416c25f899c5bfe4ff9938ca09de81486fa4020cf868133a2d22909f997]
        3.50.test.fasta: [data/3.50.test.fasta, 592e0a4327a1747c1a3e90b678bab04b3570cb7220288b42c95b69a55c725561]
        3.50.train.fasta: [data/3.50.train.fasta, 1e76be530ea826fc0928d9d20d0f8a5027359a8daa8e92c5da1d274762691cc6]

dna-tfbs:
  sources:
    - repository: QData/FastSK
      commit: d275a232cea129299021051cd6ac94d2296e83c8
      copies:
        CTCF.test.fasta: [data/CTCF.test.fasta, 45d202d96c21ade343399c4642e57746df4a9c2f118c06073ee4fa2df3d4ecf0]
        CTCF.train.fasta: [data/CTCF.train.fasta, 071a49683e6c7705cc324c9a5e326e7e086cde07b37749635ccbb5fd8562a1c3]
        EP300.test.fasta: [data/EP300.test.fasta, 8c5702c454d47f5e3b6791861db2d752a86b074b40fa016c1694116a38d601dd]
        EP300.train.fasta: [data/EP300.train.fasta, 8857a47831c6b576575163ad6850f5b40f179b497a70cd2ef11033d8706eb5f1]

tu:
  sources:
    - repository: sunfanyunn/InfoGraph
      commit: 1f286d5cc48c1ea142dd6fa9d9ef5a449a09cf08
      copies:
        ENZYMES/ENZYMES_A.txt.gz: [data/ENZYMES/ENZYMES_A.txt, 5553c84f8f562f3e199dfd27192174f485e85c44c1357661098668937a739cbf]
        ENZYMES/ENZYMES_graph_indicator.txt: [data/ENZYMES/ENZYMES_graph_indicator.txt, 95ba0fa47eba6f02e6b754a215dc66d5b49de3f45f57a128514301a8d7ed5f46]
        ENZYMES/ENZYMES_graph_labels.txt: [data/ENZYMES/ENZYMES_graph_labels.txt, 04743e08967e61e65cdacbb90f8df6ee53742b3d2e7b84675b85ebac70506856]
        ENZYMES/ENZYMES_node_labels.txt: [data/ENZYMES/ENZYMES_node_labels.txt, 8263eb9b64efa231a5886343483ccfc0342f2407014763a8f738fd51c32ce770]
        ENZYMES/README.txt: [data/ENZYMES/README.txt, 32d5fef501200221a2c0e1af3366797fa443ab8f490231c5fb4a8719e1df48cf]
        MUTAG/MUTAG_A.txt: [data/MUTAG/MUTAG_A.txt, d9656ca7493f3445d737c711710bb36fd432dddd1c0ea32e1d4713c86ebd28e2]
        MUTAG/MUTAG_edge_labels.txt: [data/MUTAG/MUTAG_edge_labels.txt, 4669ce755075ff86c3240709345745886400908fa637a49310459b9c267b3e56]
        MUTAG/MUTAG_graph_indicator.txt: [data/MUTAG/MUTAG_graph_indicator.txt, 7d520a4d6c7961c0cdeabe076d8fe27e795b6d373485c9a2b744987e560a2056]
        MUTAG/MUTAG_graph_labels.txt: [data/MUTAG/MUTAG_graph_labels.txt, a1518ea39ba3426bd42f57396b9c4baffe68e9adc718caeeab0119c6591a5f2c]
        MUTAG/MUTAG_node_labels.txt: [data/MUTAG/MUTAG_node_labels.txt, 678f429965490e84dd27713017538c995fc05d1621beac910848b600015ee863]
        MUTAG/README.txt: [data/MUTAG/README.txt, 66de65e4826e112482ec680bbbdf7c0af56d826ce935c110786d130b79b76b06]
        NCI1/NCI1_A.txt.gz: [data/NCI1/NCI1_A.txt, 2c028eda59a5fe96e2265a63d9ac236901bd9a7dc658498be13cd704a703076d]
        NCI1/NCI1_graph_indicator.txt.gz: [data/NCI1/NCI1_graph_indicator.txt, ffe5acfa754b057d5ce0dc725c5aadb631628161886cc040d38c719635257dc5]
        NCI1/NCI1_graph_labels.txt: [data/NCI1/NCI1_graph_labels.txt, fae44681e70113f496256ae87eaac33b7836e3a97fe8e023933b84fde6a5c8a2]
        NCI1/NCI1_node_labels.txt: [data/NCI1/NCI1_node_labels.txt, dc0a22b6cbff0c939de00373e823977ba32b358f560e4288d7602f7b51407ee2]
        NCI1/README.txt: [data/NCI1/README.txt, 1866d918409a22531ef00ff7b0f72200c3a06722342c23c5e3299cebb5cd8757]
        PTC_MR/PTC_MR_A.txt: [data/PTC_MR/PTC_MR_A.txt, f79523ff94dfbef539e5602a8ac1931a50a2800f33fa1d30e5e31725289b5202]
        PTC_MR/PTC_MR_edge_labels.txt: [data/PTC_MR/PTC_MR_edge_labels.txt, acee2f93b52175a329009dc837bea9db7c2a121c2ef0b1587b38bbe6fc9b8177]
        PTC_MR/PTC_MR_graph_indicator.txt: [data/PTC_MR/PTC_MR_graph_indicator.txt, d52754f3cbc54e29324f884b4c17200c16e06db0c499afae300b4fa1bb6d794b]
        PTC_MR/PTC_MR_graph_labels.txt: [data/PTC_MR/PTC_MR_graph_labels.txt, 64210accbe4c6c027535b1294e0da652b1f539667f7a2d4bf5121dcd8b00a224]
        PTC_MR/PTC_MR_node_labels.txt: [data/PTC_MR/PTC_MR_node_labels.txt, cc50d1e1c5f4c98b2100cf50c5ddd88ff28b419a9180d531046b75ce22983235]
        PTC_MR/README.txt: [data/PTC_MR/README.txt, f0dcf17d5e115efb4db51d6be6ca629181ca9cdef9f975663dd054a3c779c52a]

mdl:
  sources:
    - repository: openbabel/openbabel
      commit: 1afe81019b781c857eecb86251e106e2f31da928
      copies:
        mol/alanine.mol: [test/files/alanine.mol, 7cbf8be94889ea8ff673d28499982c53a26e15cf305c92c7fe771cae12230a97]
        mol/alias.mol: [test/files/alias.mol, 2c483356649bd1af99b227780e7554a9a4164ac579fa02687c5187d3781a4efe]
        mol/cantest.sdf: [test/files/cantest.sdf, 2a24f82789e68b8ba8343c19a80d53ff8e6281237c960e393ec2248e5a5cfe98]
        mol/filterset.sdf: [test/files/filterset.sdf, 38951f0b3b1fcab87c55f57f8538e65d3cc73beca76fb97ac8f69b3f1ddf8802]
        mol/mol24.mol: [test/files/mol24.mol, 5c984daefca4928a26607ca0d3c964b678b24ead351711e6eb22876c09049d70]
        mol/progesterone.sdf: [test/files/progesterone.sdf, c92171211d5841194954090af49f38fce761f5da2e3c5f114310c59e6b2ae829]
    - repository: asad/ReactionDecoder
      commit: 0d6632251108e7a8f625d15c60607a136093c4d8
      copies:
        rxn-mapped/ECBLAST_200.rxn: [src/test/resources/rxn/brenda/ECBLAST_200.rxn, e767ecf4b0ad7aba2d3f5be6e3af62e6e614a96770e830e5cfa572147244421d]
        rxn-mapped/ECBLAST_391.rxn: [src/test/resources/rxn/brenda/ECBLAST_391.rxn, 4582d4ddd87140b1776dcd080df811e5ca0f63da7c4b947e884871260281545f]
        rxn-mapped/ECBLAST_smiles_AAM.bin.rxn: [bin/ECBLAST_smiles_AAM.rxn, 3f93dac9532686056e6fba3c59a8ca3dbb7a227a68f59cd2509c860946807797]
        rxn-mapped/ECBLAST_smiles_AAM.example.rxn: [example/ECBLAST_smiles_AAM.rxn, 8ec7391fd46735e3cefc262a216284026c061de6899fc4587bdd764066217336]
        rxn-unmapped/kegg_R00004.rxn: [src/test/resources/rxn/kegg/R00004.rxn, bd13e8240fbebf3f181bd2f49aeed7021b37ebe75147a40bf7a9a7d55e7ea5a4]
        rxn-unmapped/kegg_R00010.rxn: [src/test/resources/rxn/kegg/R00010.rxn, 6149a23aa490e65cf438c661a1d2bcfafc940b95426f2db570dbdf9b5592a295]
        rxn-unmapped/kegg_R01015.rxn: [src/test/resources/rxn/kegg/R01015.rxn, e7ea841e2f4c27cb19434a95b30c0bd4d1ff33d4317b176d3d3bd8c838b20787]
        rxn-unmapped/kegg_R01432.rxn: [src/test/resources/rxn/kegg/R01432.rxn, 9c9819e2a928100a7fa1fe95a39d95e735170610d6ec8265caa499208a745a46]
        rxn-unmapped/rhea_10010.rxn: [src/test/resources/rxn/rhea/10010.rxn, 6cdf98438bad12836c1ac5652fa6786a908da2efb0436a1b86b1cb45c262839f]
        rxn-unmapped/rhea_25405.rxn: [src/test/resources/rxn/rhea/25405.rxn, 0cffaf4ceeff9c332aa4d1b103ea6c5c257536336006d79a3e082e6638c3d7aa]

trec-qc:
  sources:
    - repository: SAG-KeLP/kelp-full
      commit: da68b9153e5fc8791f02bc89d160a682aeb3f0ca
      ingredients:
        train.klp.gz: [src/main/resources/qc/train_5500.coarse.klp.gz, ffae7694fc5664e228e4daf30bf17b93d987276e6c38cddca485a5a63beb0175]
        test.klp.gz: [src/main/resources/qc/TREC_10.coarse.klp.gz, f2d72def84ecd6907b38e711f421016352ba8233505bbb3c849a140a57cf18f4]
  derived:
    test.grct.tsv: 2b77815a0af4ff4ad35867e0f69ece03028ed0a874369ac78c3e9eeef5926401
    test.loct.tsv: f281f270402431e73f91ffb02e5d062ae4126b60ffdbe5854414626f37630129
    test.text.tsv: bc8b9b5aaa3617167b8ff2a5a7028bb7e8a8fb0fc06162a7db9b15566cc0424d
    train.grct.tsv.gz: b54ba62c2d07d833ead51d79a8f00eb96fb2ba752b62d1b29b1ed0129ddb4f75
    train.loct.tsv.gz: 678f37644d21702be8e9095fa7543f76419a71c10de5529078b08902c3a991c0
    train.text.tsv: fc7f9bc974f940308a24057f0630ef21e53c6173986de61aea4184e393d57cb8

glycans:
  sources:
    - repository: BojarLab/SweetNet
      commit: caa8c241623363550eca11e848c88761fe4092e7
      copies:
        glycans_species.csv.gz: [data/glyco_targets_species_seq_all_V3.csv, b730b36bd361228e162107e47179e1f4cbbf3a96a4faf1be273d9e7b4ec00b57]
  derived:
    kingdom-trees.tsv.gz: eeda3be58b2372008104a846495e862d0107fc1e38a04b2951bc353b44a1d103

formats:
  sources:
    - repository: biopython/biopython
      commit: 8b4d499f0e42567439e18a44986f342cc46e4faa
      copies:
        fasta/aster.pro: [Tests/Fasta/aster.pro, 2b4eb086bc597e0dae4a4f98524ed344cd62f3b6c658db0c84d938f31da85715]
        fasta/aster_blast.pro: [Tests/Fasta/aster_blast.pro, 26b41cd6f5600be0d65e64911d72983ccc3e5668f553a6943bf99f431411c248]
        fasta/aster_no_wrap.pro: [Tests/Fasta/aster_no_wrap.pro, 4bc1519cfca0be8302e7da7a36546298c70ba778d009cfe7f0856200ead9247e]
        fasta/aster_pearson.pro: [Tests/Fasta/aster_pearson.pro, 3b463c61b43e44de9ba26e571cb8020fe4dcc08ca52a73eedbe62b51c1821132]
        fasta/centaurea.nu: [Tests/Fasta/centaurea.nu, 8a7d457d06978bd38e28c0fb2281d7953928a627243e3a9397db2735f0a0b201]
        fasta/dups.fasta: [Tests/Fasta/dups.fasta, fad2a6461314182c94d176d96f591574fd705c1e635595d67d3279a67f2c6cee]
        fasta/f001: [Tests/Fasta/f001, 63740e54daa4a5c8b4742ba78fc8073efc806b154c8d2ed5e81f6a4fba6b6369]
        fasta/f002: [Tests/Fasta/f002, 9eb170450b6481bec79945d69d856be18ba08748fd2884623af004bb76bc97d1]
        fasta/f003.fa: [Tests/Fasta/f003.fa, 97d300bb50a7c37e4b262b421e67e244eeafbba6d14b8261ff27e9e3d90420b4]
        fasta/fa01: [Tests/Fasta/fa01, bec719952783c0074e1cf73bc36aac011ee7b0fb4d837dbdd3294f1ee6094c03]
        fasta/flowers.pro.gz: [Tests/Fasta/flowers.pro.gz, 1c34845abe6f6193d09d27ef9ae7bb5be4847e70bdd02e66513a811df8827852]
        fasta/nucleotide_lib.fa: [Tests/Fasta/nucleotide_lib.fa, bbb7b29e2a61d816d79d4217613767d919557448e20344387e0d910e15afd961]
        fasta/protein_lib.fa: [Tests/Fasta/protein_lib.fa, 082026e3b5617b8a51270e53bdc0d161d6e629f5b3f0f924ed429cb34fe374b7]
        fastq/error_diff_ids.fastq: [Tests/Quality/error_diff_ids.fastq, fb28be12cda772adc2ca0d29c7b1159b439472ad8383406b2be512249bda347e]
        fastq/error_no_qual.fastq: [Tests/Quality/error_no_qual.fastq, 28b8205b4b3ed0d76ff1e2aec7ffffb0ca506cb99f057b4270ba37f7a5a51129]
        fastq/error_short_qual.fastq: [Tests/Quality/error_short_qual.fastq, f92205c3a8e15c4cb233fd3de4876f2ef0d34ab5693db30a9da6149bcdebe0dd]
        fastq/error_trunc_in_seq.fastq: [Tests/Quality/error_trunc_in_seq.fastq, 6e7bf90bde5e7b011d52b7b4c956734818b9a52fa04a34e978d3b405293b7fa0]
        fastq/example.fasta: [Tests/Quality/example.fasta, b4d7d6c92db32c30f1401185bad0be77252481fbccb771751b06ea5160302881]
        fastq/example.fastq: [Tests/Quality/example.fastq, 10bc5b39327a363b0019193c9823bc424a6d5706197688fdbdd45023a1481a0c]
        fastq/example.fastq.gz: [Tests/Quality/example.fastq.gz, 000a1525af793219c94207da3fcca82aa229ab198986b479a2fe434e504d34cd]
        fastq/example_dos.fastq: [Tests/Quality/example_dos.fastq, 60e19d59c18f1f0df53d05f07e93bde0a1240c5913aa323f4e2a7c2507a61202]
        fastq/longreads_original_sanger.fastq: [Tests/Quality/longreads_original_sanger.fastq, 09b5f250b24d2744fdcfb49d5372ed92666e4d6d3e694a466509e2f179880261]
        fastq/misc_dna_original_sanger.fastq: [Tests/Quality/misc_dna_original_sanger.fastq, 56d7fb3045c6f0ef3e2a4e35c4e4ccca79674c4a561e4e5f70a164e0d2393f51]
        fastq/misc_rna_original_sanger.fastq: [Tests/Quality/misc_rna_original_sanger.fastq, b50686397fc812ecf7c726901acc1f127be1d29dcb6039bf35970e378ba51893]
        fastq/tricky.fastq: [Tests/Quality/tricky.fastq, 3d3de5a2a7e155cc4b249e02aa578595db6122eb260f669beda7dd7af433620a]
        fastq/wrapping_original_sanger.fastq: [Tests/Quality/wrapping_original_sanger.fastq, 6f692d81aad84c258e0dc42c6ca8dcf7b7da694c177a3e948820dd1ffb6e017a]
        fastq/zero_length.fastq: [Tests/Quality/zero_length.fastq, 2273d4ecab73ab42e0b445fdf67d06d331d280b0a9c76f83fa0d67e14ff32309]
        newick/ByteOrderMarkFile.nwk: [Tests/Nexus/ByteOrderMarkFile.nwk, 59512d9ca6f4dc2c5b199c5b26f5f2b66399bbc444d11f6fa6e22feca340496b]
        newick/int_node_labels.nwk: [Tests/Nexus/int_node_labels.nwk, 70595f854ce42dcfaacf633d2ee522c0d5ad572351558596eb1ea2fba7afb5b2]
        newick/neighbor_trees.tre: [Tests/TreeConstruction/neighbor_trees.tre, 05a94954d9f11e87a1091a244efec2e3eefee7125658e134b2dd277b7b8711e3]
        newick/nj.tre: [Tests/TreeConstruction/nj.tre, 9dbea0149ca3571b24c95a5beeaea338a5ba57690b2e35dae3297a8b9253e102]
        newick/opuntia.dnd: [Doc/examples/opuntia.dnd, 4d7e4e8e18e0933fa731ff6b0856dd47c2a095cf092571df77e1d9f8d8e31b86]
        newick/simple.dnd: [Doc/examples/simple.dnd, 8f578a4f31dc26f42ea6c3cc01278e84a3a307852860c4938e56c79f501e0911]
        newick/test.new: [Tests/Nexus/test.new, 24c29c8b1ab958ff6776e03be10a1cf1e7ac570c294b94c57e505b30f2f7ee40]
        newick/trees.tre: [Tests/TreeConstruction/trees.tre, f0df4771418c6e623b21be748eedfd8730e3bbae72e5274b54c46638eed508e1]
    - repository: igraph/igraph
      commit: e8e03b245424a13352ea304e4173385373ecdc9d
      copies:
        graphml/graphml-default-attrs.xml: [tests/unit/graphml-default-attrs.xml, d5f208f2944cbb191bde50403a8230eb66c86edeadec5c8b922b101ff0905909]
        graphml/graphml-hsa05010.xml: [tests/unit/graphml-hsa05010.xml, 8fbb00768af28e21d53262bf49a5fc8999d2397cb894e4a14fc759280a9bb8e5]
        graphml/graphml-namespace.xml: [tests/unit/graphml-namespace.xml, 2f10b23e60b0c3ff4e1b51a0514845c7aa4eeff82f2afc63ac6e5e6e725ac6e2]
        graphml/graphml-yed.xml: [tests/unit/graphml-yed.xml, 7e6eaf9450a7c00bcb02ba6d3b9d53df0229e3818df683ff41b1102559514921]
        graphml/test.graphml: [tests/unit/test.graphml, f16db5c3ef83e566c3e476d6d1bab41bcac7227e6ef1281b014644ffc012dde7]

fsdd:
  sources:
    - repository: Jakobovski/free-spoken-digit-dataset
      commit: 26eb9aaf76e81b692f806f9140c2d2777410d7a1
      copies:
        0_george_0.wav: [recordings/0_george_0.wav, 228ab63fccdf262d2e05817b6ec918b15e7d9e4bfb6bb20183c46ae088405240]
        0_george_1.wav: [recordings/0_george_1.wav, 239d40931baf4e9b482361abb6e021439eca20f2e95f039b1bdddae04ef0b83c]
        0_george_2.wav: [recordings/0_george_2.wav, d08d46275d0594096cb52449884ac9c5cd1dd0e4e48c4e28de1ade1703a2eab0]
        0_george_3.wav: [recordings/0_george_3.wav, d5255e12fcc9ec9be0fa5d2dcca7c15ce7d1d39f0f581e6338d8930c09d6e52d]
        0_george_4.wav: [recordings/0_george_4.wav, 00a23e872eaee1352fa876ceab1191ab6a6f9f0fb4689fc5e0633b695001a3d6]
        0_george_5.wav: [recordings/0_george_5.wav, 6906c8b96e2e139e2408d524b22ac7b96fbc53b451cd4f7246e5f3ef410b3818]
        0_george_6.wav: [recordings/0_george_6.wav, f286d5149bd3d24d31fee64cb767dae374ffd3404b12005e22bca27cb5346f04]
        0_george_7.wav: [recordings/0_george_7.wav, c153080e78400cccd89658f983222ed738408b09b1da75e9f41a5a5080dea90e]
        0_george_8.wav: [recordings/0_george_8.wav, 913fb22a46ec9751f67d662018208b552365438c2c301ffd422db33b7d2fc4e7]
        0_george_9.wav: [recordings/0_george_9.wav, 4bc9a69d54e99d6a68e215beda0f5d53340ea3e95eb24e26d212c5ba1665c09b]
        0_jackson_0.wav: [recordings/0_jackson_0.wav, eea86018ce1730baaf7f5dd6ec88c1f727dd90203521a9115b489310a248ea05]
        0_jackson_1.wav: [recordings/0_jackson_1.wav, 6df040b19b0a7a7433e6185c10d2df5e71a78fb272be472a98ce670378871b44]
        0_jackson_2.wav: [recordings/0_jackson_2.wav, 1f8420b07f8c1798817070ea550d3fa7b5964fb3f1ebabf19ed3c64fc62f0248]
        0_jackson_3.wav: [recordings/0_jackson_3.wav, 4a081dbe58c3716dde3fb8f7033dc8db404d9e6e070cab1f4be74e0b35820b25]
        0_jackson_4.wav: [recordings/0_jackson_4.wav, 967c3b14efad3501be65f167466f008b4e8abfc219b2bd009c443054bb2a6d3d]
        0_jackson_5.wav: [recordings/0_jackson_5.wav, 5b47a9df20e6fdd4ce8c0c93c8854e8911aff4448eac5bdb8d6d29e25d994915]
        0_jackson_6.wav: [recordings/0_jackson_6.wav, b86b28b52e367ba92e132b5e24a83668cbe7ebda2ae15e90e2b60001e52e07e3]
        0_jackson_7.wav: [recordings/0_jackson_7.wav, 250dc3b913442d9c625bf2f9987de34133664545d213084c2b5a6b8d3bfd0f06]
        0_jackson_8.wav: [recordings/0_jackson_8.wav, 45bbcecd5eced03709cf2eee4d5e7bf13b361dc2789c442aa5cc452bfd00b9fb]
        0_jackson_9.wav: [recordings/0_jackson_9.wav, f923306f18bd7e502f26d28b19c62ca5df3b0a80d61bfeee903d3ec1bea6c4f7]
        0_nicolas_0.wav: [recordings/0_nicolas_0.wav, 527b1d27c2b931204b24995f035580dd248b908978a27756b4698ce0aa7e1aa8]
        0_nicolas_1.wav: [recordings/0_nicolas_1.wav, 3d567d30e25cc721277603d4eab78ab4a5b5fdc2d39f919ce8147b6cf8ae4490]
        0_nicolas_2.wav: [recordings/0_nicolas_2.wav, 418816f823f2156a73343d121862fff82fe1a8f382fe84b8aa373a6b8b40e0e0]
        0_nicolas_3.wav: [recordings/0_nicolas_3.wav, 6cfeda6d61b2d1f3e1d3da24cd8b7aef468cb7db34228aef983b20b095006ca0]
        0_nicolas_4.wav: [recordings/0_nicolas_4.wav, d7e8184f8f00736b46bdab0771db0b0ea4bb9661376cf4774d10b794631be23b]
        0_nicolas_5.wav: [recordings/0_nicolas_5.wav, ac49cdc0674e77f0aae908ebffebb92c5d5568a59f19ec6b4e0ac53e9a778436]
        0_nicolas_6.wav: [recordings/0_nicolas_6.wav, ac48de556cd18004e3cf94f0cefae2a1c17121c4c733101f9a5fc7348c222809]
        0_nicolas_7.wav: [recordings/0_nicolas_7.wav, efd658aee38f49d5ba75fab3e690a8a644ac7c62e49c8e71cf76379c2175447f]
        0_nicolas_8.wav: [recordings/0_nicolas_8.wav, 7f81b5849f3eae0daa52381e776ad8dbe01b3c276978ebb4108f0f9f3e0633e0]
        0_nicolas_9.wav: [recordings/0_nicolas_9.wav, d70abed425038b3f09d2a0c3015aee725ade9ce5ca90e0c38d82dfe950ed0c1b]
        0_theo_0.wav: [recordings/0_theo_0.wav, d5833196a91e5da8703a8afe1f944cbf0d0bae55e5af6a4eb7e92e62070bf280]
        0_theo_1.wav: [recordings/0_theo_1.wav, 3dafef6bfb96c18486594a339d9e65f579d1f98531dac9eafe39e8165f87aca9]
        0_theo_2.wav: [recordings/0_theo_2.wav, 321f59be72d3df62ea5d1acd9884e56e642778acdae8b238347c7e9faaa3b64d]
        0_theo_3.wav: [recordings/0_theo_3.wav, f4aeffe68ef6108b377415baaaf087fa2fbfb9603ca4d2f91036faacda73c05c]
        0_theo_4.wav: [recordings/0_theo_4.wav, 41374eca62f0d56467f56bd705e80c7b94eff30fb4cbc7ffad5772d6aefa76c5]
        0_theo_5.wav: [recordings/0_theo_5.wav, 3638ff7ee910faebc5f8615f52ced44609bbfc5b650a1c0fa4579944094e3dd8]
        0_theo_6.wav: [recordings/0_theo_6.wav, 08da38e51814022360bed0c7aa74cca031b0dddb78f57d5c8f8c48ee4494703b]
        0_theo_7.wav: [recordings/0_theo_7.wav, 0553dbd4e4176f1107109bcc155838b3979d3414a48285581b8dc23ada502ddf]
        0_theo_8.wav: [recordings/0_theo_8.wav, 197c5d2dfa3e1f4d76f5bb00073561e42cf3c7ba46b7b25bd3af8d8df33466fe]
        0_theo_9.wav: [recordings/0_theo_9.wav, 3354a41528ed9dddfb00a041e486f2e5069f00e8549ccc1e7b10dc5d9c987bcd]
        1_george_0.wav: [recordings/1_george_0.wav, c652e9243c5cc350063be17ebb3629ae971f2059234aa33cfec3a57ae7668efd]
        1_george_1.wav: [recordings/1_george_1.wav, ff6e88d6ea38bbdfe4ece00e25afddeedc5cda45d2494de802b838ce4c90a542]
        1_george_2.wav: [recordings/1_george_2.wav, fc3c8d077d98a1b5790f66649d5befcbd5c76e3ef677f857d014dfb527661e02]
        1_george_3.wav: [recordings/1_george_3.wav, 802c1b4c8de9a6cddd33bc5ae2780ae64413ead6d0ab726d1206bef44241829d]
        1_george_4.wav: [recordings/1_george_4.wav, f608a7eaa6aed3998182d4a7f2a5443ebf324371e198ed2f10330d49e282d170]
        1_george_5.wav: [recordings/1_george_5.wav, 884b4b7fb1262cde07606534548e6f3367131358ee277827563faab45006378d]
        1_george_6.wav: [recordings/1_george_6.wav, 81865fb975e5d081b9ffc002f3fb64721552d4880b2dbe0a8402f95ab88a50b6]
        1_george_7.wav: [recordings/1_george_7.wav, ba4f996fb86ad170dc420727354764b3312d40bcd188225fe3144691b822cebe]
        1_george_8.wav: [recordings/1_george_8.wav, 1f39769932124562fcd89de163aaabd002a289bf0ed06ec3f8f2a67bf880dc8f]
        1_george_9.wav: [recordings/1_george_9.wav, 024b99b99b3eab3d2dbe692907b8e4df284171f1ca7ac8f1ca462512c2a9bcf8]
        1_jackson_0.wav: [recordings/1_jackson_0.wav, b3739400f793620875bb7849bfd8629dc6b2966ed6bda8276aa14178a612f13a]
        1_jackson_1.wav: [recordings/1_jackson_1.wav, 5a5b281a28fa451318629ea46eea07465543acfaa92d3ec8deac3c4a971a03d3]
        1_jackson_2.wav: [recordings/1_jackson_2.wav, 951b095b2b0b203a3a81581f1e908e2fb0968d94fccaab088dfa332ebc57d9c6]
        1_jackson_3.wav: [recordings/1_jackson_3.wav, 2e71fd74999a6f06432fe564f49294694113ca7205996b8417d9e1b83e6df4e8]
        1_jackson_4.wav: [recordings/1_jackson_4.wav, 64ffa841ea06bd87f94e41b2480c8afacf2577b9dde0b989080dfc01d6ac688c]
        1_jackson_5.wav: [recordings/1_jackson_5.wav, 4d07c2dc3cf4c601fe13e0d75f389543254fbbf1ac9ee0e66654c0c8088d9380]
        1_jackson_6.wav: [recordings/1_jackson_6.wav, 3e47e34ebc5ace3839aa7333b0885f3f6ab07a0658e044b629dcf4a80fb0814f]
        1_jackson_7.wav: [recordings/1_jackson_7.wav, 74e8f5e15f31b879fe2f7029686c4393a82ef123c8452c35a6c33f859f5a5db7]
        1_jackson_8.wav: [recordings/1_jackson_8.wav, 5e2e6ee4cf93b02f24c00194dba7bb0a180727cdc764a77cb3c7eb79bc0363dd]
        1_jackson_9.wav: [recordings/1_jackson_9.wav, cfb379cd0e8e8b513abc3fc83871bb5cba1b6bc26b4af06a4fcf91e698a0fa8d]
        1_nicolas_0.wav: [recordings/1_nicolas_0.wav, d57a29689b0abf1ab609ab401dd4053dbc18c317a4ed9ebed6a9aa034e9bab0a]
        1_nicolas_1.wav: [recordings/1_nicolas_1.wav, ab699c577558d9b17afbf3714ae7484195ce93d855d9bfb43151ad573689e15a]
        1_nicolas_2.wav: [recordings/1_nicolas_2.wav, 9d6d96e320efc3b931c246f1164963956f944fa74fb744cd5ca573af75229a2f]
        1_nicolas_3.wav: [recordings/1_nicolas_3.wav, ad140b5e38504e509d94b410e4b3c9c4bedcd0528cf6a085c3c8bf1035030318]
        1_nicolas_4.wav: [recordings/1_nicolas_4.wav, bc2d9aae9fe973c3df3d9e13d0a019fd30a996c7f6e4106321cc89bfd079eabf]
        1_nicolas_5.wav: [recordings/1_nicolas_5.wav, b40222f4de539a66f4e1c1e970214d9e0f5be2a27c4e0fa78868823d6ba29202]
        1_nicolas_6.wav: [recordings/1_nicolas_6.wav, 9a904ff6c0ad5db655937244de6e4fe1cfaf8cf5b0f9e734b3ed780259b271ca]
        1_nicolas_7.wav: [recordings/1_nicolas_7.wav, c77a9b85af529b9c0592467faa702486cc96cb42eea008d1621e3fb398589dc7]
        1_nicolas_8.wav: [recordings/1_nicolas_8.wav, 7fb0f7659690cc6b540f47a17e2cb420d9e53cee3643b7c7ac50b462fbca6055]
        1_nicolas_9.wav: [recordings/1_nicolas_9.wav, eec4c4c4f23fbe73b153e8370f488722dced48d7b9952d395d61f0cd9a65b607]
        1_theo_0.wav: [recordings/1_theo_0.wav, a856fff7bcb68328a76b269c0d8b1d4269c28ac7e3d6725fe9da5bdd05405b55]
        1_theo_1.wav: [recordings/1_theo_1.wav, 067eb9f036e0d05e4967a0e7c910131d92d2493b52cb527bacc001229765ac1f]
        1_theo_2.wav: [recordings/1_theo_2.wav, f0c9e5e3749425ec404265accc84a19305bac7bdeea60100402f6a55f47ad289]
        1_theo_3.wav: [recordings/1_theo_3.wav, f79b5b1aca602fc1ba563e9e9e9f4be52bc0626b3106c706f844d145cb23d765]
        1_theo_4.wav: [recordings/1_theo_4.wav, 45a3553a223d0a2f994b0b34c761824abd6e2db0aa9b7451f1eb53b818bebc87]
        1_theo_5.wav: [recordings/1_theo_5.wav, 6894119e221e1b740d1661a44e7bd22d4c55139f3c473b49bd9cd0990bd0838c]
        1_theo_6.wav: [recordings/1_theo_6.wav, 4e7bbc6bfd7175fbace5aaaec7e589bbbc3be2867c200751950a683358350786]
        1_theo_7.wav: [recordings/1_theo_7.wav, ef11eaf6a8b377e730d4eb152a33a49e3101c98dd6c791d9741f6d153627ac9d]
        1_theo_8.wav: [recordings/1_theo_8.wav, 763ddb0890e49e7b8cf2155d8fed45c5cd7335cf1c987a62c53a745ed6bde0a1]
        1_theo_9.wav: [recordings/1_theo_9.wav, f78a74968884065a117a24db2eff55c7988382ce4d5e2335e92e39b347bfd6b5]
        2_george_0.wav: [recordings/2_george_0.wav, 64e86e8aec57533dfa5b9054ca3f93f7b7da98fb41e2e1da7c9eabfb9c86792a]
        2_george_1.wav: [recordings/2_george_1.wav, 6ce4f75e7a3467a9aec1c0e142a0412e4ada61903dc5f626ea19c0d5bd501641]
        2_george_2.wav: [recordings/2_george_2.wav, 908cbb66d2d404721fa4e02f53c79697d3a037fa1039fb2203ab337331017cbb]
        2_george_3.wav: [recordings/2_george_3.wav, d4f19537dd510f45d8a891ad43ff69d9eeeea32ed15ffc637d3ca7bf0bed5203]
        2_george_4.wav: [recordings/2_george_4.wav, eab8a9d8a98c44d97c8a835bf6bc303d921bab42ce44162783900cdaa0293b56]
        2_george_5.wav: [recordings/2_george_5.wav, cb3e726b6b4a9039f138c98a322c65ed73621cbe6e32cf84228088bca2c90f28]
        2_george_6.wav: [recordings/2_george_6.wav, 19fb7c4ec8a19dc128ab9e655698ae432d7f70c25494e363d801d8a59c76a784]
        2_george_7.wav: [recordings/2_george_7.wav, 61706e6b1690abd6a78d490f1b0f99524085ef3251305828d283b7b41de80c80]
        2_george_8.wav: [recordings/2_george_8.wav, 3412769d4769671a13cbb5de59934e16eb972a5fc9c4ef98f958c6cd411365b6]
        2_george_9.wav: [recordings/2_george_9.wav, 42233fc5dfe8fca6eb5e472170b6f32c019d3d4e7b97b152110a81ffed5a9eaf]
        2_jackson_0.wav: [recordings/2_jackson_0.wav, 214bac0c813b584410e3cb8cace2673d256b3fd735810bd516b2bfd0c2298620]
        2_jackson_1.wav: [recordings/2_jackson_1.wav, d2422f0c91208802a0daab5ee36ef661fa166cfcfa380791a5e1d866481ee594]
        2_jackson_2.wav: [recordings/2_jackson_2.wav, b79de6ce388277d60a8f88aaeea268a41f7a9132efee4691a067dcac44822ada]
        2_jackson_3.wav: [recordings/2_jackson_3.wav, 61434c1ebfda2fe1381edbdabd286ab77de9e84cb071e379a91a17aab087395a]
        2_jackson_4.wav: [recordings/2_jackson_4.wav, e902bb0a2b3208aff47aab124c259f2bf061191af849fe60811804d4bb3dae57]
        2_jackson_5.wav: [recordings/2_jackson_5.wav, 49df3b86061fc8bfa2e47866b186443a1b429820e3bf38f90cd2794e12be5cd9]
        2_jackson_6.wav: [recordings/2_jackson_6.wav, 88be9fd5f1d1405eddf7f78234f16298fbfbe24777f19fec634c5d786ec42316]
        2_jackson_7.wav: [recordings/2_jackson_7.wav, 84db9052f52013399bf11c5a4d09597eb02ea65c1450d1b7a456fc33cba05a50]
        2_jackson_8.wav: [recordings/2_jackson_8.wav, 97128f075e906b86bfbd6c266bf14f4f510e9819ed98c48814426a05e5683f5a]
        2_jackson_9.wav: [recordings/2_jackson_9.wav, 2f31f2b5a4b06e2d7f04dc54ed89ef254458b1e0cd762df42ba4a5531e717f17]
        2_nicolas_0.wav: [recordings/2_nicolas_0.wav, e55aea8bd4d83d0ae4de1b5a4b67a613f17aa00406cd726c352a061001308beb]
        2_nicolas_1.wav: [recordings/2_nicolas_1.wav, dc2ed3a0d4350a248e1ea2cdcf6ba32b8173eb583dbaccb0150353bb74bfd3d6]
        2_nicolas_2.wav: [recordings/2_nicolas_2.wav, cb10ee17e0258b92c5a8d992264ee313ece704f0a37fb2eb1222b78be55822f1]
        2_nicolas_3.wav: [recordings/2_nicolas_3.wav, dd4d206c2a0e6ca764fbd36dd0168a4d2eb010c3e8e93c176f83661bb98844c4]
        2_nicolas_4.wav: [recordings/2_nicolas_4.wav, 9179a9c25e6b531040246aaab57e7534b4def7ececc7edcce25ddc2c4bce52fe]
        2_nicolas_5.wav: [recordings/2_nicolas_5.wav, cc455c96a7f239ac51bcb87b43e24911932234a76c39369f4c23c5a4ec85dffc]
        2_nicolas_6.wav: [recordings/2_nicolas_6.wav, ee6a7571be65ad00e0a23ef5caa498891b6ddc8f5b7b5eba55278de413f23f10]
        2_nicolas_7.wav: [recordings/2_nicolas_7.wav, 3c993efa99fa650d2dd01f5c1eb6c4bf385b33683591af96be32082130508b2a]
        2_nicolas_8.wav: [recordings/2_nicolas_8.wav, 640bfe3968250e1c5d473a670db9058e381ccb0c2cccf7b83f711b667393e34c]
        2_nicolas_9.wav: [recordings/2_nicolas_9.wav, f6a058baf8911f253a65294e5216db1f54f0cdb1a9c0563a1a4c0b6a6436b26a]
        2_theo_0.wav: [recordings/2_theo_0.wav, 226a6abb912b3f1039a66f472748fb155cff0da00f3f2a7c091b74f937803a29]
        2_theo_1.wav: [recordings/2_theo_1.wav, 62a0ab262652b3dad25a6553950f2d7490c5f7e89468bb7616d457ddffca5f1d]
        2_theo_2.wav: [recordings/2_theo_2.wav, 3c332f5be27a34c9604e1d59b8ead49dcb49922a4c005545b16c7d41d0d96733]
        2_theo_3.wav: [recordings/2_theo_3.wav, 99aeba325922fd85434573dfa3e121d202fbd87c823f634bcfad65e06bac5875]
        2_theo_4.wav: [recordings/2_theo_4.wav, 5a95f465826c9d25a30a05b29e5f9e11708adda7bb6b18c5b631c4e09bda7fdc]
        2_theo_5.wav: [recordings/2_theo_5.wav, c808b74a405d7d802e30e8e7c2e2961f4a4de0f59e1bb78f4cb8e4d2d74823da]
        2_theo_6.wav: [recordings/2_theo_6.wav, 2e2a91beb81c2b97289ca36b597212f3310974a64d867b0885633cb42407b0f9]
        2_theo_7.wav: [recordings/2_theo_7.wav, c16455d73c2bef4b87112644337b9eea86b7916fb288b99d1176cab3ea4842ac]
        2_theo_8.wav: [recordings/2_theo_8.wav, 233d6f2f05728f89462af04370f9361f64664bfcbfcb00e9543e4e971b23b0d0]
        2_theo_9.wav: [recordings/2_theo_9.wav, 135b47f82c3b89a104344c8a1deb785b2a8abed4043102dcaabe16a6ddd71361]
        3_george_0.wav: [recordings/3_george_0.wav, ab3ce6f5af0eb27f47f1d405c205fbb35776954b3e5beada8449e218fbf30b81]
        3_george_1.wav: [recordings/3_george_1.wav, c406ea9e28a76b128a27542760a36c05f90f747aeee63225fbf927b0e0b8a537]
        3_george_2.wav: [recordings/3_george_2.wav, 14e9ece9c618efba3350c5647d86395919e924e99cf9ce6c2c70c0354590616a]
        3_george_3.wav: [recordings/3_george_3.wav, 715df900f8f9481613c5b8627351be7102ab4eb89c1ede23c836555f3e04f61b]
        3_george_4.wav: [recordings/3_george_4.wav, ae8ce7634a2a3a20a2307ca208645a4716fd2040eee49aba35b2e078b5e21a6d]
        3_george_5.wav: [recordings/3_george_5.wav, 650bb00b7b9b9fe2bf5209369334589b087b86388d7d22a0e325f01c8f31fd2f]
        3_george_6.wav: [recordings/3_george_6.wav, 627418fafd788e9ea462eb29197b441f9fdbc36468e1f01bc3c72b2a34c225d5]
        3_george_7.wav: [recordings/3_george_7.wav, 3df6f8d85d424e5ad857d113eeeabc6a5453f4ba2be2216f24d7b8a9570e869f]
        3_george_8.wav: [recordings/3_george_8.wav, 402b1fc98da9be38660bdfad7677973105936420e11cf0fabe72ecd63f271097]
        3_george_9.wav: [recordings/3_george_9.wav, 4d6b3ad3050513d6d73de50eecdc7ce59fad74828194ab71b6384b66c0f747e8]
        3_jackson_0.wav: [recordings/3_jackson_0.wav, 5152a17feb7dba43cfabdb4284262004da3038d5c02a6a5282e851b7ad2bb2e2]
        3_jackson_1.wav: [recordings/3_jackson_1.wav, 963b2bb960f4844804c0f2d019f2b3ff294bd8f803ced8c7ca36f6074ba1ad8e]
        3_jackson_2.wav: [recordings/3_jackson_2.wav, 9a00ace7758bae9769d5424ac1f357cd2773ce188ce384690504b127547418ea]
        3_jackson_3.wav: [recordings/3_jackson_3.wav, 1dfd194038b7837c1feaafee606e9616ae75c9b582ede0b6eff04e5372edbab0]
        3_jackson_4.wav: [recordings/3_jackson_4.wav, 22709c0be88765a804e5acd97f03bd82b2904327b01f2ad0728dcf96a99d0aa9]
        3_jackson_5.wav: [recordings/3_jackson_5.wav, d42d9a428d72082d102197f8166ee641b4d2c099f7da85df428aeaa07bed0f13]
        3_jackson_6.wav: [recordings/3_jackson_6.wav, d5a3614a128ff3d9e0e00dc6b093dc801cb62f69d95d51a4b58ee5debc4e7b8b]
        3_jackson_7.wav: [recordings/3_jackson_7.wav, b425d42cf43820352f5f09eb0cf761de4e11436c1b6a554c9b0d4737b12814e5]
        3_jackson_8.wav: [recordings/3_jackson_8.wav, 875aa2731ad1ef8e0e17d492ca55595f4d513cefaf7d366029ac346bde4a3e8b]
        3_jackson_9.wav: [recordings/3_jackson_9.wav, 7df6b2432ac678dea11d663262eb4685ebc0505aac697bc6f52b4090c81c376f]
        3_nicolas_0.wav: [recordings/3_nicolas_0.wav, 5da068172b180b74cd8ed019d131679249387b0199cb972992adf18e21f1d82d]
        3_nicolas_1.wav: [recordings/3_nicolas_1.wav, e7cd3cd43f90f802b03308720b4be3d43d77395a6d47f6df850fe6c22b0fbccd]
        3_nicolas_2.wav: [recordings/3_nicolas_2.wav, 244563fdabd216f1a83216f9d1660e943844cf9a585159507d66a4f698cdcc5b]
        3_nicolas_3.wav: [recordings/3_nicolas_3.wav, 070121ea15cef11a8f267b949d21b12ed7816666854786402abaa01a578680e2]
        3_nicolas_4.wav: [recordings/3_nicolas_4.wav, f34509e50e889ea46ab2504cd58d58899c15caf23b6fde2f02b3a2f54007aa27]
        3_nicolas_5.wav: [recordings/3_nicolas_5.wav, 604984e5e8fc950437eafbb3e092c2818f47a0010536cd8def452ab547c08521]
        3_nicolas_6.wav: [recordings/3_nicolas_6.wav, e31a6623ddb5bee30356430b423e22632bc4e534b4a462ff38952ad053226cd5]
        3_nicolas_7.wav: [recordings/3_nicolas_7.wav, cb15774ab5c20c776a7e0ae530a8bcf61540a8f4f6c66b39bb3291fc22e8e33a]
        3_nicolas_8.wav: [recordings/3_nicolas_8.wav, ca946a3ab42f15518dff30f2549acf39329addce4c1318f733a634f1a3c4d3e8]
        3_nicolas_9.wav: [recordings/3_nicolas_9.wav, e6c496f11c638ca45c34bd3b634657508cb1a7fc8ce1dab4bdc3d4f6a236eae7]
        3_theo_0.wav: [recordings/3_theo_0.wav, d58347dea5ba78c84cff98c0cdc8bc133bff7d4ac379ab53f47cdadff566a9b8]
        3_theo_1.wav: [recordings/3_theo_1.wav, 0e5645df3753e57d909aa3f2b58c04c9f65416634823a6d43f9abb47b48eb980]
        3_theo_2.wav: [recordings/3_theo_2.wav, 1c189c2b8b5a6b72735cbf2be2efc8933a74587cf7a3cf61733765f9cdfd624e]
        3_theo_3.wav: [recordings/3_theo_3.wav, 24ea16b57065fb80dfabd1ec7b736562a4506a34a754f50ec478eb2e4f6c5283]
        3_theo_4.wav: [recordings/3_theo_4.wav, 78ba9425e4a39ff248e8067cc6d7a5e7b24c62cc4e012f56bf97ba4366fb7ae1]
        3_theo_5.wav: [recordings/3_theo_5.wav, 695d21f94c402cfd292093832ada533a8561e54e22bce0b378e5889dce7a7d63]
        3_theo_6.wav: [recordings/3_theo_6.wav, 461267690a2f6aa316dc119523551350bebe6b65e06d541d747e582f393b1f21]
        3_theo_7.wav: [recordings/3_theo_7.wav, b1b060df6a3450636dd4a4087358d45d8da4b8d568117bf760d8a841c3bc41d3]
        3_theo_8.wav: [recordings/3_theo_8.wav, d3bd19e1843fc89fa01eec76adf8d01af94df20341ae5c1bc194d224b8020c68]
        3_theo_9.wav: [recordings/3_theo_9.wav, 4d0c99092101eabe2c4694429852e1de5c8242211f40c793222eafd070be854a]
        4_george_0.wav: [recordings/4_george_0.wav, caf634cb0b03955ce98239bb9ae9660445f9021049b3211ad6dc09a1765efca3]
        4_george_1.wav: [recordings/4_george_1.wav, 1be0fe488bc928edc0ed9496fbffac6386ed6831b9f3b5fa796e5ad48b27e02b]
        4_george_2.wav: [recordings/4_george_2.wav, 0d627bde38ae7b5aa81c5a9f0664fd96f9dff94ef9bab382337c1554a482232a]
        4_george_3.wav: [recordings/4_george_3.wav, 6f7134c1e2bea2f01720c4c255cc709f5e31cd8ec878f84d288b47d2fcf01819]
        4_george_4.wav: [recordings/4_george_4.wav, 900a454621a923e0d264a52b3146e92365410e3df313c68f14eafdd6f1db008a]
        4_george_5.wav: [recordings/4_george_5.wav, 608ef3875f390799736ac0891a97737798178f8e01a8a08bf188ef690204f37a]
        4_george_6.wav: [recordings/4_george_6.wav, 532f7246beb3a5d44e1c2ac4182151e5c4a5897239de30f31ba9cd8fd37d8844]
        4_george_7.wav: [recordings/4_george_7.wav, 7bb3252b0f029cfa12a68da8afe54f52fc84944eab5cd186f5e1d3a40a6a492a]
        4_george_8.wav: [recordings/4_george_8.wav, e3a6389c4f3326115472b65fbb2226983439c8767b1e9f3dbfa41331b62dca25]
        4_george_9.wav: [recordings/4_george_9.wav, 74018e8ae4514021727ed51ed4387299dcf0f9690f5195eb1843155286445200]
        4_jackson_0.wav: [recordings/4_jackson_0.wav, e0febd48e7cf7cfdca949d0d07769e0fc708fb2e8e7648691fa7e6ed7a5b1ded]
        4_jackson_1.wav: [recordings/4_jackson_1.wav, e3432e1b1863239d3e310791f117c707ca995915f1e36f433cf0c1ec3a013e9a]
        4_jackson_2.wav: [recordings/4_jackson_2.wav, fdc2c948f0cbd1461294e88a3c5ded737a57cfb4d72b0ba10620ba66545b797c]
        4_jackson_3.wav: [recordings/4_jackson_3.wav, c9a0472f76f2f5bf53da7a4c7865f1f7bf3cb10968581303430b6c9dd09df704]
        4_jackson_4.wav: [recordings/4_jackson_4.wav, 88de2d6fa69ee009f13d30e39a3eb0e65cbc251730615e91fab5f866813fb080]
        4_jackson_5.wav: [recordings/4_jackson_5.wav, 7d0641a2bbbf2ab6436f822d88dcb3d87c69f101e62b1ab5f623a3d64b8acb04]
        4_jackson_6.wav: [recordings/4_jackson_6.wav, f79c3108a05f9ef719130cac0c8b45093429e6c2e4bdad15691724032b7a96ad]
        4_jackson_7.wav: [recordings/4_jackson_7.wav, 86c78293a86e1c779a4f29a22dd38ab24000bb4c49d1c9f5e098edb79accfde5]
        4_jackson_8.wav: [recordings/4_jackson_8.wav, f04830bb448f97f6c9c70440bc3d5ef1c3619cd8bf135c5f97e88488c5b3c974]
        4_jackson_9.wav: [recordings/4_jackson_9.wav, 6545d2cb3e65e73c410f375f88b146f790bbf452ae4c6c09f6bb1d8774e4811b]
        4_nicolas_0.wav: [recordings/4_nicolas_0.wav, dc6ae853b163bebf1774701a4f7e6e27bbace3472ba3628ec2d61b2e6ab1d0c7]
        4_nicolas_1.wav: [recordings/4_nicolas_1.wav, 7bd06ab2ccf69d142dd9410ee3d2416cdd733593cdaa9fce39561a5d8cf15333]
        4_nicolas_2.wav: [recordings/4_nicolas_2.wav, 4d92196625a855ef1d2ee07de1c2a0ab883efd8ca7a88149b225c970bad302f7]
        4_nicolas_3.wav: [recordings/4_nicolas_3.wav, f55631b61569f2bdf937aa4dcb955270a929380cc4c05ea9ff170089e19df386]
        4_nicolas_4.wav: [recordings/4_nicolas_4.wav, 273c381b6eb49731a5435dc3bcf5894a34f8d0d1e10f4a1359c895c56507d02a]
        4_nicolas_5.wav: [recordings/4_nicolas_5.wav, 5a64d6f62aacf21653cdcebf7f0ec1327b44c53b5441cc1eaf063e054476ff1a]
        4_nicolas_6.wav: [recordings/4_nicolas_6.wav, 13a7b08c037ac892db3d1f23e5626e7fc003eed606e03c3bba8f7e3de3cfdb24]
        4_nicolas_7.wav: [recordings/4_nicolas_7.wav, 3d8ef19824b78249d9116f7159bf485038f663599a83f78a7c34665f9858c2eb]
        4_nicolas_8.wav: [recordings/4_nicolas_8.wav, 55f160388db6ced04455af53d5df851d571a7a7a1d51a41fa3c817b328cf31c0]
        4_nicolas_9.wav: [recordings/4_nicolas_9.wav, b6139976418c3495233c0fd1788153496e8b8a09eec3764e79e0b89db8bafa26]
        4_theo_0.wav: [recordings/4_theo_0.wav, 4b96496d35d799b61b8341ac42161907b0a4dac68564310016396d9c6cffebe4]
        4_theo_1.wav: [recordings/4_theo_1.wav, 3cca39a735cd2c06ead7607dce81efadc5c32163a4b5e6386143880951d6aaad]
        4_theo_2.wav: [recordings/4_theo_2.wav, 5569aaa92cf08c0cc5c07ad837ce23aff291a77372f4936071bb2efee763a009]
        4_theo_3.wav: [recordings/4_theo_3.wav, c1f1d9e77651d7f31715f732aabdb0479c73278d6bc7020435445dcf6557390e]
        4_theo_4.wav: [recordings/4_theo_4.wav, 13c7e0c19c82adeb688459a2e710b01ade1fd05b00a6d0c0d100dd52fa00f90d]
        4_theo_5.wav: [recordings/4_theo_5.wav, 3e42608b1dc1ce5daa01732780f390642c1e8fae85fb5bfaaccb036013b896fc]
        4_theo_6.wav: [recordings/4_theo_6.wav, 98a6954ade3ed8c841ef28eb18f2703f0576395ac93ede38fa907e7146f71919]
        4_theo_7.wav: [recordings/4_theo_7.wav, 066bde0568e233da0e3967ff0031bdcf4f5fd6700a81683dd29ae2be5ae811b3]
        4_theo_8.wav: [recordings/4_theo_8.wav, f3d5136e30454ef654959ebd6f5bcae0c027f40b884059edb0a74e979e5832a0]
        4_theo_9.wav: [recordings/4_theo_9.wav, 0480d217003242d0adaf25633e6432911c953c266ae591b12caeab1d041ced95]
  derived:
    labels.tsv: 01c86cd70ae9dfa67d5cd1d905ae7c526058114fec6179d64434af79f5265129
