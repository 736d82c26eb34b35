shadelab_module(export USES core scene io language technique shadergen culling staging render measure tune report)
