/**
 * Each entry is a language's code, followed by its other codes and its names. The table is needed because Hermes has
 * no `Intl.DisplayNames`, and other runtimes know only one name per language: `Bangla`, but not `Bengali`.
 */
export const languageNames = `af afrikaans,ak tw akan twi,am amharic,ar arabic العربية,as assamese,ay aymara,
az azerbaijani azeri,ba bashkir,be belarusian,bg bulgarian,bho bh bhojpuri,bi bislama,bm bambara,bn bengali bangla,
bo tibetan,br breton,bs bosnian,ca catalan,ce chechen,ceb cebuano,ckb sorani,co corsican,cs czech čeština,
cv chuvash,cy welsh cymraeg,da danish dansk,de german deutsch,doi dogri,dv divehi dhivehi,dz dzongkha,ee ewe,
el greek ελληνικά,en english,eo esperanto,es spanish español espanol,et estonian,eu basque,
fa persian farsi dari فارسی,ff fula fulah,fi finnish suomi,fil tl filipino tagalog,fj fijian,fo faroese,
fr french français francais,fy frisian,ga irish,gd scottish,gl galician,gn guarani,gu gujarati,gv manx,ha hausa,
haw hawaiian,he iw hebrew עברית,hi hindi हिन्दी हिंदी,hmn hmong,hr croatian,ht haitian,hu hungarian magyar,
hy armenian,id in indonesian indonesia,ig igbo,is icelandic,it italian italiano,iu inuktitut,ja japanese 日本語,
jv jw javanese,ka georgian,ki kikuyu,kk kazakh,kl kalaallisut greenlandic,km khmer,kn kannada,ko korean 한국어,
kok konkani,ks kashmiri,ku kurdish,ky kyrgyz,lb luxembourgish,lg ganda luganda,ln lingala,lo lao,lt lithuanian,
lv latvian,mai maithili,mg malagasy,mi maori māori,mk macedonian,ml malayalam,mn mongolian,mni manipuri,
mr marathi,ms malay melayu,mt maltese,my burmese,ne nepali,nl dutch flemish nederlands,nn nynorsk,
no nb norwegian bokmål norsk,ny nyanja chichewa,oc occitan,om oromo,or odia oriya,pa punjabi panjabi,
pl polish polski,ps pashto,pt portuguese português portugues,qu quechua,rm romansh,rn rundi kirundi,
ro mo romanian română,ru russian русский,rw kinyarwanda,sa sanskrit,sat santali,sd sindhi,se sami,sg sango,
si sinhala sinhalese,sk slovak,sl slovenian slovene,sm samoan,sn shona,so somali,sq albanian,sr serbian,ss swati,
st sotho sesotho,su sundanese,sv swedish svenska,sw swahili kiswahili,ta tamil,te telugu,tg tajik,th thai ไทย,
ti tigrinya,tk turkmen,tn tswana setswana,to tongan,tr turkish türkçe,ts tsonga,tt tatar,ug uyghur,
uk ukrainian українська,ur urdu,uz uzbek,ve venda,vi vietnamese,wo wolof,xh xhosa,yi ji yiddish,yo yoruba,
yue cantonese,zh cmn chinese mandarin 中文,zu zulu`;

/** Words that narrow a name, as in `Chinese (Traditional)`, with the subtag that each stands for. */
export const qualifierNames = `hant traditional,hans simplified,latn latin,cyrl cyrillic,br brazil brazilian,
pt portugal,gb british,us american,ca canada canadian,mx mexico mexican,ch swiss switzerland,tw taiwan`;
